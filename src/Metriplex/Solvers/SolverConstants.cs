namespace Metriplex.Solvers;

/// <summary>The numbers that steer the solver, each with its reason. The size of a correction is relative to that of its unknown.</summary>
internal static class SolverConstants
{
    // When a system is solved.

    /// <summary>The default tolerance: some thousand units of round-off, which the conditioning of a stiff step uses up.</summary>
    public const double Tight = 1e-12;

    /// <summary>A correction of about one unit in the last place changes nothing, so nothing more can be asked of the iteration.</summary>
    public const double Negligible = 2e-16;

    /// <summary>Below this, the ratio of two corrections is noise and says nothing of the contraction.</summary>
    public const double LeastMeasurable = 100 * Negligible;

    /// <summary>The share of the tolerance that an error may have if it is only estimated, and not yet seen.</summary>
    public const double EstimateMargin = 0.1;

    /// <summary>The contraction that is assumed until one has been measured. Few working preconditioners do worse.</summary>
    public const double AssumedContraction = 0.5;

    /// <summary>After so many iterations, the subproblems have had enough exact solves to need no test of their own.</summary>
    public const int IterationsToSettle = 3;

    /// <summary>The residual that summing a row of some tens of terms may leave, as a share of those terms.</summary>
    public const double RoundOff = 1e-14;

    /// <summary>Cancellation inside a formula, as in exp u − 1, leaves this share of the size that a decayed unknown once had.</summary>
    public const double CancellationNoise = 1e-13;

    /// <summary>An unknown below this share of the size that it once had may be nothing but that noise.</summary>
    public const double DecayedShare = 1e-10;

    /// <summary>No larger correction counts as round-off, since the bound on round-off grows with an iterate that runs away.</summary>
    public const double LargestNoise = 1e-6;

    /// <summary>
    /// A quantity far smaller than what drives it is solved relative to this share of the drive, to stay clear of its noise.
    /// </summary>
    public const double DrivenShare = 1e-2;

    /// <summary>A solution's residual is far below this share of its unknown, whatever the factors make of it.</summary>
    public const double PlausibleResidual = 0.1;

    /// <summary>Incomplete factors shrink a smooth error by the stiffness of the step. Beyond this, it could pass for solved.</summary>
    public const double StiffestForIncomplete = 1e8;

    /// <summary>Smaller numbers lose digits to underflow when they are scaled, so they count as zero.</summary>
    public const double Underflow = 1e-280;

    // When to give up on an iteration.

    /// <summary>A bound on the work of a solve that keeps making slow progress.</summary>
    public const int MostIterations = 3000;

    /// <summary>An iterate whose correction is this large is no place to take a Jacobian.</summary>
    public const double Wild = 0.3;

    /// <summary>Anderson's method needs a few iterates before it can help, so a wild iteration is given this many.</summary>
    public const int IterationsWhileWild = 6;

    /// <summary>One iteration without a new least correction is common with Anderson's method. Two in a row mean a floor.</summary>
    public const int IterationsAtFloor = 2;

    /// <summary>With complete factors, an iteration that has not halved its correction in so many tries will not do so.</summary>
    public const int PatienceWhenExact = 10;

    /// <summary>Incomplete factors give long plateaus, as in GMRES, so they get this many and half of all iterations so far.</summary>
    public const int PatienceWhenIncomplete = 20;

    /// <summary>An iterate with a correction below this, and not far above the best, is worth keeping for stronger factors.</summary>
    public const double NearSolution = 0.01;

    /// <summary>The ratio that counts as far above, for corrections that vary from one iteration to the next.</summary>
    public const double FarAbove = 10;

    /// <summary>The rate is the mean over this many corrections, since a single ratio swings widely under Anderson's method.</summary>
    public const int RateWindow = 4;

    /// <summary>Without a usable rate, an iteration is taken to need this many times as long as it has had.</summary>
    public const double PessimisticRemainder = 4;

    // When to refresh or to change the preconditioner.

    /// <summary>Fresh factors are considered once an iteration gains less than a factor of two, over at least three of them.</summary>
    public const double SlowRate = 0.5;

    /// <inheritdoc cref="SlowRate"/>
    public const int IterationsToJudgeRate = 3;

    /// <summary>If this many fresh Jacobians have not made one solve fast, their age is not the cause.</summary>
    public const int MostRefreshes = 4;

    /// <summary>Once the iterate has moved this far, a Jacobian of the same solve may be out of date.</summary>
    public const double MovedFar = 1e-2;

    /// <summary>To refresh factors that are lent costs two refreshes, and saves about half of the iterations that are left.</summary>
    public const double PriceOnLoan = 4;

    /// <summary>Step sizes that differ by this share are the same but for the rounding of times.</summary>
    public const double SameParameter = 1e-6;

    /// <summary>Stronger factors are weighed within a solve only after so many iterations, when the rate is known.</summary>
    public const int IterationsBeforeSwitch = 10;

    /// <summary>A solve that multigrid would halve is seldom the last, so its price is spread over so many.</summary>
    public const double SolvesToCome = 8;

    /// <summary>About what a solve takes with incomplete factors when they work well.</summary>
    public const int CheapIterations = 12;

    /// <summary>Factors that never seem to age are still renewed when that adds no more than one part in this many to the work.</summary>
    public const int ProbeInterval = 50;

    /// <summary>Finding how long factors last costs one slow solve, so the answer is used this many times before it is checked.</summary>
    public const int LifeSpanReuses = 6;

    /// <summary>So many iterations are the luck of the first guess, and say nothing of the age of the factors.</summary>
    public const int LuckyIterations = 2;

    /// <summary>The solves before weaker factors are tried again. It doubles at each try, so that switching cannot dominate.</summary>
    public const int FirstWait = 8;

    /// <summary>Complete factors are taken once the extra iterations have cost this many times their estimated price, at first.</summary>
    public const double PriceMargin = 2;

    /// <summary>In a nonlinear solve, lagged complete factors take about this share of multigrid's iterations, up to so many.</summary>
    public const double NonlinearShare = 0.8;

    /// <inheritdoc cref="NonlinearShare"/>
    public const double MostNonlinearIterations = 24;

    /// <summary>A step of this share of the length that called for multigrid may do without it.</summary>
    public const double MuchShorter = 0.3;

    // Anderson's method.

    /// <summary>Fewer earlier iterates hardly help, and more are nearly dependent and cost a pass over the unknowns each.</summary>
    public const int LeastDepth = 3;

    /// <inheritdoc cref="LeastDepth"/>
    public const int MostDepth = 8;

    /// <summary>The values that its history may hold, about 56 MB, before it is shortened to save memory.</summary>
    public const int MostMixedValues = 7_000_000;

    /// <summary>Normal equations lose a direction that keeps less than this share of its square.</summary>
    public const double DependentIterate = 1e-12;

    // The predictor.

    /// <summary>A recurrence of this order follows six oscillations at once.</summary>
    public const int MostPredictorOrder = 12;

    /// <summary>The fit looks at no more values than this, so that its cost does not grow with the mesh.</summary>
    public const int MostSamples = 256;

    /// <summary>From so many unknowns a fit costs little beside an iteration, so it may have more terms and samples.</summary>
    public const int LargeForPredictor = 4096;

    /// <inheritdoc cref="LargeForPredictor"/>
    public const int MostPredictorOrderWhenLarge = 20;

    /// <inheritdoc cref="LargeForPredictor"/>
    public const int MostSamplesWhenLarge = 512;

    /// <summary>A new step size puts a kink in the solutions, which higher terms amplify. After so many, a recurrence wins.</summary>
    public const int MostUnevenOrder = 3;

    /// <summary>With fewer samples than this for each coefficient, the fit follows their noise.</summary>
    public const int SamplesPerCoefficient = 4;

    /// <summary>The values that its history may hold, about 120 MB, before it is shortened to save memory.</summary>
    public const int MostPredictorValues = 15_000_000;

    /// <summary>The coefficients drift slowly, so they are fitted anew only after so many solves.</summary>
    public const int SolvesPerFit = 4;

    /// <summary>Each term costs a pass over the unknowns, so the last ones must together lower the misfit by this factor.</summary>
    public const double WorthwhileGain = 1.5;

    /// <summary>Gram–Schmidt leaves a column of this relative size when it depends on the earlier ones.</summary>
    public const double DependentSample = 1e-14;

    // Damped Newton.

    /// <summary>Newton's method needs far fewer if it works at all, and a shorter time step is then the better remedy.</summary>
    public const int MostNewtonSteps = 25;

    /// <summary>From so near, the last factors converge at once, and the plain iteration takes over.</summary>
    public const double NewtonGoal = 1e-6;

    /// <summary>After seven halvings, a direction that does not descend is not going to.</summary>
    public const double LeastDamping = 0.005;

    /// <summary>A damped step must gain this share of what the linear model promises, as in Deuflhard's monotonicity test.</summary>
    public const double SufficientDescent = 0.25;

    // Constant operators.

    /// <summary>Factors in single precision must gain this much at each pass, or more passes would cost what they save.</summary>
    public const double SingleContraction = 3e-3;

    /// <summary>Multigrid ends a correction at this share of the error. The other unknowns of a step seldom converge faster.</summary>
    public const double IterationTolerance = 2e-2;

    /// <summary>Multigrid that leaves more than this, for all its cycles, does not suit the operator.</summary>
    public const double IterationContraction = 0.1;

    /// <summary>With fewer unknowns, complete factors of an operator are the faster on any mesh.</summary>
    public const int FewestForMultigrid = 20_000;

    /// <summary>Factors in double precision that gain less belong to a singular operator.</summary>
    public const double SingularContraction = 1e-2;

    /// <summary>Refinement goes on until the error should be this small, well past round-off, since the contraction is a sample.</summary>
    public const double RefinementGoal = 1e-18;

    /// <summary>No pass is trusted to gain more than this, so that each solve is refined at least once.</summary>
    public const double BestRefinement = 1e-10;
}
