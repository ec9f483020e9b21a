package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// printed is "solve --json" as a user's script reads it.
type printed struct {
	Status     string
	Assignment map[string]json.RawMessage
	Cost       json.Number
	Error      string
	Stats      struct{ Comparisons, Rounds float64 }
}

// checkPrinted decodes an answer, and checks that its assignment, costed again, gives its cost.
func checkPrinted(t testing.TB, path string, output []byte) printed {
	t.Helper()
	var got printed
	if err := json.Unmarshal(output, &got); err != nil {
		t.Fatalf("%s: %v in %s", path, err, output)
	}
	problem := load(t, path)
	positions := make([]int, len(problem.Variables))
	for i, v := range problem.Variables {
		if dcop.IsAuxiliary(v.Name) && len(v.Domain) == 1 {
			continue // it is not printed, and has no choice
		}
		var shown bytes.Buffer
		_ = json.Compact(&shown, got.Assignment[v.Name]) // a missing value matches none
		positions[i] = slices.IndexFunc(v.Domain, func(value dcop.Value) bool {
			text, err := json.Marshal(value)
			return err == nil && bytes.Equal(text, shown.Bytes())
		})
	}
	cost, feasible := problem.Evaluate(positions)
	if !feasible || problem.FormatCost(cost) != got.Cost.String() {
		t.Fatalf("%s: the assignment costs %s (feasible: %t), but the answer is %s",
			path, problem.FormatCost(cost), feasible, output)
	}
	return got
}

func load(t testing.TB, path string) *dcop.Problem {
	t.Helper()
	problem, err := dcop.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func solveFile(t *testing.T, path string) printed {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := Main([]string{"solve", "--json", path}, &stdout, &stderr); code != exitOK {
		t.Fatalf("%s: exit code %d: %s", path, code, &stderr)
	}
	return checkPrinted(t, path, stdout.Bytes())
}

// sharedPath names a reference file, or skips the test if there are none.
func sharedPath(t testing.TB, parts ...string) string {
	t.Helper()
	dir := os.Getenv("PCSYNCBB_SHARED")
	if dir == "" {
		t.Skip("PCSYNCBB_SHARED is not set")
	}
	return filepath.Join(dir, filepath.Join(parts...))
}

func TestExampleMatchesThePlainSolver(t *testing.T) {
	problem := load(t, examplePath)
	best, err := problem.SolvePlain(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	optimum, _ := problem.Evaluate(best)
	got := solveFile(t, examplePath)
	if want := problem.FormatCost(optimum); got.Cost.String() != want {
		t.Errorf("cost %s, want %s", got.Cost, want)
	}
	if got.Stats.Comparisons >= 20_000 {
		t.Errorf("%.0f comparisons, want under 20,000", got.Stats.Comparisons)
	}
}

func TestPyDCOPTutorial(t *testing.T) {
	for file, want := range map[string]json.Number{"graph_coloring_tuto.yaml": "12", "graph_coloring_tuto_max.yaml": "53"} {
		if got := solveFile(t, sharedPath(t, "corpus", "Orange-OpenSource+pyDcop", file)); got.Cost != want {
			t.Errorf("%s: cost %s, want %s", file, got.Cost, want)
		}
	}
}

func TestFailedRunIsReported(t *testing.T) {
	problem := &dcop.Problem{
		Agents:      []string{"a"},
		Variables:   []dcop.Variable{{Name: "x", Domain: []dcop.Value{dcop.Int(0), dcop.Int(1)}}},
		Constraints: []dcop.Constraint{{Scope: []int{0}, Costs: []dcop.Cost{dcop.Forbidden, 1}}},
	}
	forbidden := &actors.Result{Status: actors.Finished, Assignment: []int{0}}
	for cause, a := range map[string]answer{
		"party 2 is gone":          newAnswer(problem, nil, errors.New("party 2 is gone"), time.Second),
		"breaks a hard constraint": newAnswer(problem, forbidden, nil, time.Second),
	} {
		for _, asJSON := range []bool{false, true} {
			var stdout bytes.Buffer
			s := solveCommand{json: asJSON}
			err := action(func(*cobra.Command, []string) error { return s.finish(&stdout, a) })(nil, nil)
			if exit, ok := errors.AsType[*exitError](err); !ok || exit.code != exitFailed || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s: got %#v, want exit code 1 and the cause", cause, err)
			}
			if !asJSON {
				if stdout.Len() > 0 {
					t.Errorf("%s: stdout has %q, want nothing", cause, &stdout)
				}
				continue
			}
			var got printed
			if err := json.Unmarshal(stdout.Bytes(), &got); err != nil {
				t.Fatal(err)
			}
			if got.Status != "ERROR" || !strings.Contains(got.Error, cause) || got.Cost != "" || len(got.Assignment) > 0 {
				t.Errorf("%s: stdout has %s", cause, &stdout)
			}
		}
	}
}
