//go:build unix

package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// parties is a problem that has been split, with a process for each party that was started.
type parties struct {
	testing.TB
	problem  *dcop.Problem
	manifest string
	configs  []string
	running  []*partyProcess
}

// splitAddresses keeps tests that run at once from being given the same free port.
var splitAddresses sync.Map

func splitProblem(t testing.TB, path string, flags ...string) *parties {
	t.Helper()
	problem, err := dcop.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	var stdout, stderr strings.Builder
	if code := Main(append([]string{"split", path, "--out", dir}, flags...), &stdout, &stderr); code != 0 {
		t.Fatalf("split: exit %d: %s", code, &stderr)
	}
	ps := &parties{TB: t, problem: problem, manifest: filepath.Join(dir, "manifest.yaml"), configs: strings.Split(strings.TrimSpace(stdout.String()), "\n")}
	for _, address := range regexp.MustCompile(`127\.0\.0\.1:\d+`).FindAllString(ps.read(ps.manifest), -1) {
		if _, taken := splitAddresses.LoadOrStore(address, true); taken {
			return splitProblem(t, path, flags...)
		}
	}
	ps.running = make([]*partyProcess, len(ps.configs))
	return ps
}

// splitText is splitProblem for a file's content.
func splitText(t testing.TB, content []byte, flags ...string) *parties {
	path := filepath.Join(t.TempDir(), "problem.yaml")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return splitProblem(t, path, flags...)
}

func (ps *parties) read(path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		ps.Fatal(err)
	}
	return string(data)
}

// file returns a path in a party's folder.
func (ps *parties) file(party int, name string) string {
	return filepath.Join(filepath.Dir(ps.configs[party]), name)
}

// edit copies a file, with pairs of old and new text replaced.
func (ps *parties) edit(from, to string, pairs ...string) {
	ps.Helper()
	before := ps.read(from)
	after := strings.NewReplacer(pairs...).Replace(before)
	if after == before {
		ps.Fatalf("%s has none of %q:\n%s", from, pairs, before)
	}
	if err := os.WriteFile(to, []byte(after), 0o600); err != nil {
		ps.Fatal(err)
	}
}

func (ps *parties) startAll(flags ...string) {
	for party := range ps.configs {
		ps.start(party, flags...)
	}
}

func (ps *parties) start(party int, flags ...string) {
	ps.running[party] = ps.startAgent(ps.configs[party], flags...)
}

// partyProcess is a running "pcsyncbb agent".
type partyProcess struct {
	testing.TB
	cmd    *exec.Cmd
	exited chan struct{}
	stdout bytes.Buffer

	mu     sync.Mutex
	stderr []byte
}

func (ps *parties) startAgent(config string, flags ...string) *partyProcess {
	ctx, cancel := context.WithTimeout(ps.Context(), 30*time.Minute)
	p := &partyProcess{TB: ps.TB, exited: make(chan struct{})}
	p.cmd = exec.CommandContext(ctx, "pcsyncbb", append([]string{"agent", "--json", "--log-level", "info", config}, flags...)...)
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = filepath.Dir(config), &p.stdout, p
	p.cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	ps.Cleanup(cancel)
	if err := p.cmd.Start(); err != nil {
		ps.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait() // the exit code is read later
		close(p.exited)
	}()
	ps.Cleanup(func() { <-p.exited })
	return p
}

func (p *partyProcess) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stderr = append(p.stderr, text...)
	return len(text), nil
}

func (p *partyProcess) said() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return string(p.stderr)
}

// await returns once the process has printed text on stderr.
func (p *partyProcess) await(text string) {
	p.Helper()
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(10 * time.Millisecond) {
		over := p.hasExited() || time.Now().After(deadline)
		if strings.Contains(p.said(), text) {
			return
		} else if over {
			p.Fatalf("the party never said %q:\n%s", text, p.said())
		}
	}
}

func (p *partyProcess) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *partyProcess) code() int {
	<-p.exited
	return p.cmd.ProcessState.ExitCode()
}

// signal does nothing to a process that has exited.
func (p *partyProcess) signal(s os.Signal) { _ = p.cmd.Process.Signal(s) }

type partyOutput struct {
	Status     string
	Assignment map[string]json.RawMessage
	Cost       *json.Number
	Error      string
	Stats      struct{ Comparisons, Rounds int64 }
}

// ends waits for the process, and checks its exit code and a part of its error.
func (p *partyProcess) ends(code int, cause string) (out partyOutput) {
	p.Helper()
	got := p.code()
	if err := json.Unmarshal(p.stdout.Bytes(), &out); err != nil || got != code || !strings.Contains(out.Error, cause) {
		p.Fatalf("%s: exit %d, want %d and %q\n%s\n%s", p.cmd.Dir, got, code, cause, &p.stdout, p.said())
	}
	return out
}

// merge waits for all parties, checks that each printed just its own variables, and returns their total.
func (ps *parties) merge(code int) string {
	ps.Helper()
	assignment := make([]int, len(ps.problem.Variables))
	for party, p := range ps.running {
		printed := p.ends(code, "").Assignment
		for v, variable := range ps.problem.Variables {
			if variable.Agent == party {
				assignment[v] = slices.IndexFunc(variable.Domain, func(value dcop.Value) bool {
					text, _ := json.Marshal(value)
					return bytes.Equal(text, printed[variable.Name])
				})
				delete(printed, variable.Name)
			}
		}
		if len(printed) > 0 {
			ps.Errorf("party %d printed others' variables: %s", party, printed)
		}
	}
	total, feasible := ps.problem.Evaluate(assignment)
	if !feasible {
		ps.Fatalf("the merged assignment %v is not feasible", assignment)
	}
	return ps.problem.FormatCost(total)
}

// endOptimal compares the merged answers with the plain solver's, and returns the optimum.
func (ps *parties) endOptimal() string {
	ps.Helper()
	best, err := ps.problem.SolvePlain(ps.Context())
	if err != nil {
		ps.Fatal(err)
	}
	optimum, _ := ps.problem.Evaluate(best)
	got, want := ps.merge(exitOK), ps.problem.FormatCost(optimum)
	if got != want {
		ps.Fatalf("the merged answers cost %s, want %s", got, want)
	}
	return want
}
