namespace FsiSolver;

/// <summary>Checks on physical quantities, each of which also refuses NaN and infinity.</summary>
internal static class Require
{
    public static double Positive(double value, string what, string cure = "") =>
        value > 0 && double.IsFinite(value) ? value : throw new InvalidInputException($"{what} is {value.Show()}; it must be a positive number.{cure}");

    public static double NotNegative(double value, string what) =>
        value >= 0 && double.IsFinite(value) ? value : throw new InvalidInputException($"{what} is {value.Show()}; it must be a finite number that is not negative.");

    public static double Finite(double value, string what) =>
        double.IsFinite(value) ? value : throw new InvalidInputException($"{what} is {value.Show()}; it must be a finite number.");
}
