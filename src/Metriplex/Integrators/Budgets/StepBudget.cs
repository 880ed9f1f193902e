using Metriplex.Assemblers;
using Metriplex.Integrators.Equations;
using Metriplex.Integrators.Evaluation;
using Metriplex.Kernels;
using Metriplex.LinearAlgebra;
using Metriplex.Problems;
using Metriplex.Sides;

namespace Metriplex.Integrators.Budgets;

/// <summary>Says where H, S and the Casimirs went in a solved step.</summary>
/// <remarks>
/// With the reactions r and ρ of the fixed sides, M K = Δt (J b + G c + f) + r and M q = ∇Q + ρ. So a quantity with the mixed
/// variable q gains q · Δt (J b + G c + f) from the terms, and q · r − K · ρ from the sides.
/// </remarks>
internal sealed class StepBudget
{
    private readonly StepSystem system;
    private readonly BudgetLayout layout;
    private readonly StageVariables[] quantities;
    private readonly BlockVector rates;
    private readonly List<(string Way, TermEvaluator Terms)> terms = [];
    private readonly SideShare[][] replacedRows;
    private readonly SideShare[][] movingSides;
    private readonly bool hasReactions;

    public StepBudget(StepSystem system, PathProbe probe, DirichletRows rows, BudgetLayout layout)
    {
        (this.system, this.layout, rates) = (system, layout, system.Storage.NewIncrementVector());
        Discretization problem = Equations.Problem;
        quantities =
            [.. Enumerable.Range(0, problem.Kernels.Laws.Length).Select(quantity => StageVariables.Of(system.Storage, probe, quantity))];
        Bind(problem.J, BudgetLayout.ByJ, (list, form) => Equations.AddOperator(list, form, Role.DeltaH));
        Bind(problem.G, BudgetLayout.ByG, (list, form) => Equations.AddOperator(list, form, Role.DeltaS));
        Bind(problem.Source, BudgetLayout.BySource, Equations.AddSource);
        IEnumerable<int> OnSides(int field, IEnumerable<int> dofs) => dofs.Except(problem.Fixed[field].AxisDofs);
        SideShare[] BySide(int field, IEnumerable<int> dofs) => SideShares.Of(problem, field, new(OnSides(field, dofs).ToDictionary(
            dof => dof,
            dof => problem.MixedSidesOf(field).Select(sides => sides.Given).Prepend(problem.Fixed[field])
                .First(values => values.Holds(dof)).SideAt(dof))));
        replacedRows = [.. Enumerable.Range(0, problem.FieldCount).Select(field => BySide(field, rows.Replaced(field)))];
        movingSides = [.. problem.Fixed.Take(problem.FieldCount).Select((given, field) => BySide(field, given.Moves ? given.Dofs : []))];
        hasReactions = problem.Ranks.Any(replacedRows.Concat(movingSides).Any(sides => sides.Length > 0));
    }

    private StepEquations Equations => system.Storage.Equations;

    /// <summary>Adds the step, which ended in a state, to the totals of the columns.</summary>
    public void AddTo(double[] totals, State end)
    {
        double Change(int quantity) => end.Quantities[quantity] - Equations.Path.Start.Quantities[quantity];
        void Book(int quantity, string way, double amount)
        {
            totals[layout[quantity, way]] += amount;
            totals[layout[quantity, BudgetLayout.Defect]] -= amount;
        }

        for (int quantity = 0; quantity < quantities.Length; quantity++)
        {
            quantities[quantity].Update(Change(quantity));
            totals[layout[quantity, BudgetLayout.Defect]] += Change(quantity);
            if (Equations.Problem.MovesInTime(quantity))
            {
                Book(quantity, BudgetLayout.ByTime, quantities[quantity].ByTime);
            }
        }

        foreach ((string way, TermEvaluator evaluator) in terms)
        {
            rates.Clear();
            evaluator.Add(system.Parameter);
            for (int quantity = 0; quantity < quantities.Length; quantity++)
            {
                BlockVector mixed = quantities[quantity].Values;
                double OfStage(Unknown stage, int block) => Equations.Path.Weight(stage) * mixed.Blocks[block].Dot(rates.Blocks[block]);
                Book(quantity, way, Equations.Increments.Select(OfStage).Sum());
            }
        }

        if (hasReactions)
        {
            BookReactions(system.EvaluateUnconstrained(), totals);
        }
    }

    private void BookReactions(BlockVector residuals, double[] totals)
    {
        double[] shares = new double[totals.Length];
        void Book(int quantity, SideShare side, double weight, DofVector function, DofVector reaction)
        {
            double amount = weight * side.Work(function, reaction);
            shares[layout[quantity, BudgetLayout.Through(side.Boundary)]] += amount;
            shares[layout[quantity, BudgetLayout.Defect]] -= amount;
        }

        // A corner's share reads the reactions at the nodes around it.
        residuals.UpdateGhosts();
        for (int quantity = 0; quantity < quantities.Length; quantity++)
        {
            foreach ((int block, Unknown increment) in Equations.Increments.Index())
            {
                foreach (SideShare side in replacedRows[increment.Slot.Index])
                {
                    Book(quantity, side, -Equations.Path.Weight(
                        increment), quantities[quantity].Values.Blocks[block], residuals.Blocks[block]);
                }
            }

            foreach ((Unknown increment, DofVector residual, double weight) in quantities[quantity].Reactions(residuals))
            {
                residual.UpdateGhosts();
                foreach (SideShare side in movingSides[increment.Slot.Index])
                {
                    Book(quantity, side, weight, system.Storage[increment], residual);
                }
            }
        }

        Equations.Problem.Ranks.Sum(shares);
        Vectors.Add(1, shares, totals);
    }

    private void Bind(DiscreteForm form, string inside, Action<TermList, DiscreteForm> add)
    {
        foreach (Measure measure in form.Measures)
        {
            var list = new TermList(Equations.Problem.Spaces);
            add(list, form.Over(measure));
            string way =
                measure.Kind == MeasureKind.Facets ? BudgetLayout.Through(Equations.Problem.Model.BoundaryNames[measure.Place]) : inside;
            terms.Add((way, new TermEvaluator(system.Storage, list, rates)));
        }
    }
}
