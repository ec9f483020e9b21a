package report

import (
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

func TestQualityAgainstTime(t *testing.T) {
	run := func(agents, seed, sweeps int, status, cost string) row {
		return row{System: "a", Agents: agents, Seed: seed, Status: status, Cost: cost, Wall: float64(sweeps), Quality: experiment.Quality{Sweeps: sweeps}}
	}
	const feasible = experiment.Feasible
	study := &experiment.Study{Systems: []experiment.System{{Name: "a", Algorithm: actors.Anneal, Sweeps: []int{8, 2}}}}
	f := &experiment.Folder{Plan: &experiment.Plan{Study: study}, Records: []experiment.Record{{Rows: []row{
		run(5, 1, 8, feasible, "100"), run(5, 1, 2, feasible, "110"), run(5, 2, 8, feasible, "10"), run(5, 2, 2, feasible, "13"),
		run(6, 1, 8, feasible, "0"), run(6, 1, 2, feasible, "4"), run(6, 2, 8, feasible, "7"), run(6, 2, 2, experiment.Unsolved, ""),
	}}}}
	plots := sections(f, f.Rows())[0].plots
	for i, want := range [][]point{
		{{2, 20, 10, 30, measured}, {8, 0, 0, 0, measured}}, // in percent
		{{2, 4, 4, 4, cutOff}, {8, 0, 0, 0, measured}},      // in units of cost, with a run left out
		{{5, 0, 0, 0, measured}, {6, 0, 0, 0, measured}},    // by agents, at the most sweeps
	} {
		if got := plots[i].series[0].points; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", plots[i].name, got, want)
		}
	}
	if got, want := Gaps(f), []string{
		"a, sweeps 8: an assignment in 4 of 4 runs; mean gap 0%, worst 0%, from the best found.",
		"a, sweeps 2: an assignment in 3 of 4 runs; mean gap 20%, worst 30%, from the best found; 1 missed a best of 0, so without a percentage.",
	}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
