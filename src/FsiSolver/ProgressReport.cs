namespace FsiSolver;

/// <summary>How far a long call has come. Reports may arrive on any thread.</summary>
/// <param name="Stage">The work in hand, in words for a person, such as "factoring".</param>
/// <param name="Fraction">The part of that stage that is done, from 0 to 1.</param>
public readonly record struct ProgressReport(string Stage, double Fraction);
