package experiment

import (
	"slices"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

var small = instance{Name: "random", Generate: dcop.GenerateOptions{Family: "random", Seed: 1, Agents: 4, Values: 4, Density: 1}}

func judged(t *testing.T, system System, result actors.Result) Row {
	task, j := task{Instances: []instance{small}, System: system, Inexact: system.Algorithm.Traits().Inexact}, job{Result: result}
	row := task.row(j)
	referee{time.Minute, map[instance]optimum{}}.judge(t.Context(), task, j, &row)
	return row
}

func TestAnswersAreChecked(t *testing.T) {
	best := must(must(small.load()).SolvePlain(t.Context()))
	worse := slices.Clone(best)
	worse[0] = (worse[0] + 1) % 4
	for _, c := range []struct {
		status     actors.Status
		assignment []int
		want       string
	}{
		{actors.Finished, best, Finished}, {actors.Finished, worse, Wrong}, {actors.Finished, nil, Wrong},
		{actors.Infeasible, nil, Wrong}, {actors.TimedOut, worse, CutOff},
	} {
		if row := judged(t, System{}, actors.Result{Status: c.status, Assignment: c.assignment}); row.Status != c.want {
			t.Errorf("%s with %v is %s, want %s", c.status, c.assignment, row.Status, c.want)
		}
	}
}

func TestInexactAnswersNeedOnlyBeFeasible(t *testing.T) {
	some := []int{0, 0, 0, 0}
	for _, c := range []struct {
		status     actors.Status
		assignment []int
		want       string
	}{
		{actors.Feasible, some, Feasible}, {actors.Feasible, nil, Wrong}, {actors.Unsolved, nil, Unsolved}, {actors.Unsolved, some, Wrong},
		{actors.Finished, some, Wrong}, {actors.TimedOut, some, CutOff}, {actors.TimedOut, nil, CutOff},
	} {
		row := judged(t, System{Algorithm: actors.Auto}, actors.Result{Status: c.status, Assignment: c.assignment})
		if row.Status != c.want || (row.Cost != "") != (c.assignment != nil) {
			t.Errorf("%s with %v is %s at cost %q, want %s", c.status, c.assignment, row.Status, row.Cost, c.want)
		}
	}
}

func TestOnlyThePapersSearchIsExtrapolated(t *testing.T) {
	cut := actors.Result{Status: actors.TimedOut, Stats: actors.Stats{Comparisons: 32, SimulatedOnline: time.Second, SimulatedOffline: 2 * time.Second}}
	row := judged(t, System{Preset: "paper"}, cut)
	if want := float64(row.ExtrapolatedComparisons) / 32; want <= 1 || row.ExtrapolatedOnline != want || row.ExtrapolatedOffline != 2*want {
		t.Errorf("got %+v", row)
	}
	for _, s := range []System{{}, {Width: 1}, {Preset: "paper", Width: 2}, {Preset: "paper", Beam: 4}, {Algorithm: actors.Elimination}, {Algorithm: actors.SyncBB, Width: 1, Bounds: actors.NoBounds}} {
		if judged(t, s, cut).ExtrapolatedComparisons != 0 {
			t.Errorf("%+v is extrapolated", s)
		}
	}
	if cut.Stats.Comparisons = leastComparisons - 1; judged(t, System{Preset: "paper"}, cut).ExtrapolatedComparisons != 0 {
		t.Error("too few comparisons are extrapolated")
	}
}

// With a cap at the optimum the bound never moves, so the count does not depend on the order of values.
func TestCountIsTheSolvers(t *testing.T) {
	options := actors.Options{Protocol: actors.Protocol{Width: 1, Bounds: actors.NoBounds, Comparator: actors.SharedComparator}}
	for seed, family := range []string{"random", "coloring", "scalefree"} {
		problem := must(dcop.Generate(dcop.GenerateOptions{Family: family, Seed: uint64(seed + 1), Agents: 5, Values: 3}))
		free := paperComparisons(t.Context(), problem)
		cost, _ := problem.Evaluate(must(problem.SolvePlain(t.Context())))
		problem.Cap = new(max(1, cost))
		capped := paperComparisons(t.Context(), problem)
		if want := must(actors.Solve(t.Context(), problem, options)).Stats.Comparisons; cost > 0 && capped != want {
			t.Errorf("%s: counted %d comparisons, and the solver made %d", family, capped, want)
		}
		if free < capped || free > 3+9+27+81+243 {
			t.Errorf("%s: %d comparisons with no cap is not between %d and the whole tree", family, free, capped)
		}
	}
}

func TestExtrapolatedWallTimeCountsStartUpOnce(t *testing.T) {
	// Start-up takes 5 s, and a comparison 1 s. The estimate must not depend on the cutoff.
	for _, done := range []int64{20, 32} {
		row := Row{Comparisons: done, Wall: float64(5 + done)}
		extrapolate(t.Context(), must(small.load()), actors.PaperOptions(), landmark{7 * time.Second, 2}, &row)
		if row.ExtrapolatedComparisons == 0 || row.ExtrapolatedWall != float64(5+row.ExtrapolatedComparisons) {
			t.Errorf("got %+v", row)
		}
	}
}
