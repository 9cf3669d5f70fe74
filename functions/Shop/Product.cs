namespace Fermata.Shop;

public enum Shape
{
    Metronome,
    Fork,
    Drum,
    Keys,
    Record,
    Strings,
}

/// <param name="Id">Its number in the catalogue.</param>
/// <param name="Name">As on its card.</param>
/// <param name="Blurb">One line about it.</param>
/// <param name="FrenchName">The name in French.</param>
/// <param name="FrenchBlurb">That line in French.</param>
/// <param name="Price">In euros.</param>
/// <param name="Shape">What its artwork shows.</param>
/// <param name="Hue">The colour of its artwork, in degrees.</param>
public sealed record Product(
    int Id,
    string Name,
    string Blurb,
    string FrenchName,
    string FrenchBlurb,
    decimal Price,
    Shape Shape,
    int Hue
);
