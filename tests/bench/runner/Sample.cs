namespace Fermata.Bench;

internal sealed class Sample : List<double>
{
    public double Median => Percentile(50);

    public double Percentile(int percent) => this.Order().ElementAt((int)Math.Ceiling(Count * percent / 100.0) - 1);

    public static string Round(double value) => value < 10 ? $"{value:0.0}" : $"{value:N0}";

    /// <summary>The median, and the least and the most.</summary>
    public override string ToString() => Count == 0 ? "" : $"{Round(Median)} ({Round(this.Min())}–{Round(this.Max())})";
}
