namespace Fermata.Shop;

/// <summary>What a new database starts with.</summary>
internal static class Stock
{
    public static Product[] First() =>
        [
            new(
                1,
                "Walnut metronome",
                "Wind-up, 40 to 208 beats a minute, with a bell.",
                "Métronome en noyer",
                "Mécanique, de 40 à 208 battements par minute, avec sonnerie.",
                89,
                Shape.Metronome,
                25
            ),
            new(
                2,
                "Tuning fork",
                "Blued steel. A440, for as long as you own it.",
                "Diapason",
                "Acier bleui. Le la 440, pour toujours.",
                14,
                Shape.Fork,
                205
            ),
            new(
                3,
                "Maple snare",
                "Fourteen inches, ten lugs, one dry crack.",
                "Caisse claire en érable",
                "Quatorze pouces, dix tirants, un claquement sec.",
                349,
                Shape.Drum,
                355
            ),
            new(
                4,
                "Travel keyboard",
                "Two octaves that fit beside a laptop.",
                "Clavier de voyage",
                "Deux octaves qui tiennent à côté d’un portable.",
                129,
                Shape.Keys,
                260
            ),
            new(
                5,
                "Études on vinyl",
                "Twelve studies, pressed on 180 grams.",
                "Études sur vinyle",
                "Douze études, pressées sur 180 grammes.",
                29,
                Shape.Record,
                150
            ),
            new(
                6,
                "Soprano ukulele",
                "Solid mahogany and a bone saddle.",
                "Ukulélé soprano",
                "Acajou massif et sillet en os.",
                119,
                Shape.Strings,
                40
            ),
            new(
                7,
                "Pocket metronome",
                "The same tick, a third of the size.",
                "Métronome de poche",
                "Le même tic-tac, trois fois plus petit.",
                45,
                Shape.Metronome,
                185
            ),
            new(
                8,
                "Baroque fork",
                "A415, for gut strings and old harpsichords.",
                "Diapason baroque",
                "Le la 415, pour cordes en boyau et vieux clavecins.",
                18,
                Shape.Fork,
                320
            ),
            new(
                9,
                "Practice drum",
                "All of the bounce and none of the neighbours.",
                "Tambour d’exercice",
                "Tout le rebond, sans les voisins.",
                39,
                Shape.Drum,
                95
            ),
            new(
                10,
                "Stage keyboard",
                "Weighted keys and no menus.",
                "Clavier de scène",
                "Des touches lestées, et aucun menu.",
                749,
                Shape.Keys,
                10
            ),
            new(
                11,
                "Nocturnes on vinyl",
                "Recorded in one night, with the windows open.",
                "Nocturnes sur vinyle",
                "Enregistrés en une nuit, fenêtres ouvertes.",
                32,
                Shape.Record,
                230
            ),
            new(
                12,
                "Parlour guitar",
                "A small body with a large voice.",
                "Guitare de salon",
                "Un petit corps, une grande voix.",
                529,
                Shape.Strings,
                165
            ),
        ];
}
