//go:build unix

package cli

import (
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const checkout = "../../.."

// manualShell stands in for what a test cannot afford. A go command must be a step of .ci/run, which
// runs it for real; here "go run" uses the test binary. A failure is noted in a file, as "wait" would lose it.
const manualShell = `
go() {
	grep -q "^\(GOBIN=[^ ]* \)\{0,1\}step go $*\$" .ci/run || { echo ".ci/run lacks: step go $*"; return 1; }
	if [ "$1 $2" = "run ./cmd/pcsyncbb" ]; then shift 2; pcsyncbb "$@"; fi
}
pcsyncbb() { command pcsyncbb "$@" || { echo "exit code $?: pcsyncbb $*" >>"$FAILURES"; return 1; }; }
`

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	// unsteady matches the counts and times of a run, and a digest of fresh keys.
	unsteady = regexp.MustCompile(`[\d,]+ (AND gates|layers)|[\d.]+m?s\b|\b[0-9a-f]{16}\b`)
)

// Each sh block of a page runs in a copy of the examples, and a text block is part of what the last one printed.
func TestManualsCommandsPrintWhatItShows(t *testing.T) {
	for _, page := range []string{"README.md", "docs/walkthrough.md"} {
		t.Run(filepath.Base(page), func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join(checkout, page))
			if err != nil {
				t.Fatal(err)
			}
			dir := t.TempDir()
			for _, folder := range []string{"configs", ".ci"} {
				if err := os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join(checkout, folder))); err != nil {
					t.Fatal(err)
				}
			}
			output, compared := "", false
			for _, block := range fencedBlock.FindAllStringSubmatch(string(text), -1) {
				switch kind, body := block[1], block[2]; kind {
				case "sh":
					output = runManualBlock(t, dir, body)
				case "text":
					compared = true
					if !strings.Contains("\n"+unsteady.ReplaceAllString(output, "_"), "\n"+unsteady.ReplaceAllString(body, "_")) {
						t.Errorf("the page shows:\n%s\nbut its commands print:\n%s", body, output)
					}
				default:
					t.Errorf("mark this block as sh or text, so that it is tested:\n%s", body)
				}
			}
			if !compared {
				t.Error("the page shows no output")
			}
		})
	}
}

// runManualBlock returns what a script prints on stdout. Every pcsyncbb in it must succeed.
func runManualBlock(t *testing.T, dir, script string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var stdout, stderr strings.Builder
	failures := filepath.Join(dir, "failures")
	cmd := exec.CommandContext(ctx, "sh", "-ec", manualShell+script)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0", "FAILURES="+failures)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	err := cmd.Run()
	if failed, _ := os.ReadFile(failures); err != nil || len(failed) > 0 {
		t.Fatalf("%s\n%v\n%s%s%s", script, err, failed, &stdout, &stderr)
	}
	return stdout.String()
}

const breadPath = checkout + "/configs/bread/whole.yaml"

func TestEachBreadFileIsWhatItsPartyKnowsOfTheWhole(t *testing.T) {
	whole := load(t, breadPath)
	for _, party := range whole.Agents {
		part, err := dcop.LoadPart(filepath.Join(filepath.Dir(breadPath), party, "problem.yaml"), party)
		if err != nil {
			t.Fatal(err)
		}
		got, want := knownTo(part, party), knownTo(whole, party)
		if len(got) != len(part.Constraints) || !slices.Equal(got, want) {
			t.Errorf("%s has %d constraints, and knows:\n%s\nwant:\n%s", party, len(part.Constraints), strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	}
}

// knownTo describes each constraint that a party knows.
func knownTo(p *dcop.Problem, party string) (known []string) {
	for _, c := range p.Constraints {
		line, knows := fmt.Sprintf("%s, private %t: %v", c.Name, c.Holder != nil, c.Costs), false
		for _, i := range c.Scope {
			v := p.Variables[i]
			owns := p.Agents[v.Agent] == party
			line, knows = line+fmt.Sprintf("; %s %v, own %t", v.Name, v.Domain, owns), knows || owns
		}
		if c.Holder != nil {
			knows = p.Agents[*c.Holder] == party
		}
		if knows {
			known = append(known, line)
		}
	}
	return known
}

// With a second optimum, the answers that the manual shows would be luck.
func TestManualsExamplesHaveOneOptimum(t *testing.T) {
	for _, path := range []string{examplePath, breadPath} {
		p := load(t, path)
		totals := map[dcop.Cost]int{}
		assignment := make([]int, len(p.Variables))
		var try func(v int)
		try = func(v int) {
			if v < len(assignment) {
				for assignment[v] = range p.Variables[v].Domain {
					try(v + 1)
				}
			} else if total, feasible := p.Evaluate(assignment); feasible {
				totals[total]++
			}
		}
		try(0)
		if optima := totals[slices.Min(slices.Collect(maps.Keys(totals)))]; optima != 1 {
			t.Errorf("%s has %d optima", path, optima)
		}
	}
}
