package experiment

import (
	"fmt"
	"strings"
	"testing"
)

func TestGaps(t *testing.T) {
	for name, c := range map[string]struct {
		maximize bool
		// rows are "status cost", and each of want is "status best_known reference gap gap_percent".
		rows, want string
	}{
		"proven":     {false, "feasible 110|finished 100", "feasible 100 optimum 10 10|finished 100 optimum 0 0"},
		"not proven": {false, "cutoff 0.3|feasible 0.2|unsolved", "cutoff 0.2 best_found 0.1 50|feasible 0.2 best_found 0 0|unsolved 0.2 best_found"},
		"maximum":    {true, "feasible 150|unchecked 200", "feasible 200 optimum 50 25|unchecked 200 optimum 0 0"},
		"negative":   {false, "feasible -8|feasible -6", "feasible -8 best_found 0 0|feasible -8 best_found 2 25"},
		"both":       {true, "feasible -10|feasible -8", "feasible -8 best_found 2 25|feasible -8 best_found 0 0"},
		"zero":       {false, "finished 0|feasible 3", "finished 0 optimum 0 0|feasible 0 optimum 3"},
		"no answer":  {false, "infeasible|unsolved", "infeasible|unsolved"},
		"wrong":      {false, "wrong 1|feasible 2", "wrong 2 best_found|feasible 2 best_found 0 0"},
		"refuted":    {false, "unchecked 3|unchecked|feasible 2", "wrong 2 best_found|wrong 2 best_found|feasible 2 best_found 0 0"},
	} {
		var rows []Row
		for text := range strings.SplitSeq(c.rows, "|") {
			status, cost, _ := strings.Cut(text, " ")
			rows = append(rows, Row{Status: status, Cost: cost, Quality: Quality{Maximize: c.maximize}})
		}
		setGaps(rows)
		var got []string
		for _, r := range rows {
			got = append(got, strings.TrimSpace(fmt.Sprintln(r.Status, r.BestKnown, r.Reference, r.Gap, r.GapPercent)))
		}
		if got := strings.Join(got, "|"); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestOnlyAFilesSeedsShareTheirBest(t *testing.T) {
	for fromFile, want := range map[bool]string{true: "1", false: "0"} {
		q := Quality{FromFile: fromFile}
		rows := []Row{{Seed: 1, Status: Feasible, Cost: "5", Quality: q}, {Seed: 2, Status: Feasible, Cost: "4", Quality: q}}
		if setGaps(rows); rows[0].Gap != want {
			t.Errorf("from a file: %v; the gap is %q, want %q", fromFile, rows[0].Gap, want)
		}
	}
}
