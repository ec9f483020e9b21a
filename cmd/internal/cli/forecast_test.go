package cli

import (
	"strings"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func TestProgressBar(t *testing.T) {
	var bar progressBar
	for _, step := range []struct {
		seconds, done int64
		want          string
	}{
		{60, 0, "1m0s  [------------------------------]   0%"}, // the wait before it does not count
		{70, 20, "1m10s  [######------------------------]  20%  about 40 s left"},
		{80, 10, "1m20s  [###---------------------------]  10%"}, // a restart
		{84, 50, "1m24s  [###############---------------]  50%  about 5 s left"},
		{104, 60, "1m44s  [##################------------]  60%  about 80 s left"}, // the recent rate
		{110, 120, "1m50s  [##############################] 100%"},
	} {
		if got := bar.line(actors.Progress{Done: step.done, Total: 100}, time.Duration(step.seconds)*time.Second); got != step.want {
			t.Errorf("got %q, want %q", got, step.want)
		}
	}
}

func TestOnlyASlowDefaultThresholdGetsANote(t *testing.T) {
	var domain []dcop.Value
	var costs []dcop.Cost
	for i := range int64(40 * 40) {
		if costs = append(costs, dcop.Cost(i)); i < 40 {
			domain = append(domain, dcop.Text(commas(i)))
		}
	}
	// chain has an agent for each variable, and a table between each and the next.
	chain := func(agents int) *dcop.Problem {
		p := &dcop.Problem{}
		for i := range agents {
			name := commas(int64(i))
			p.Agents = append(p.Agents, name)
			p.Variables = append(p.Variables, dcop.Variable{Name: name, Agent: i, Domain: domain})
			if i > 0 {
				p.Constraints = append(p.Constraints, dcop.Constraint{Name: name, Scope: []int{i - 1, i}, Costs: costs})
			}
		}
		return p
	}
	for _, c := range []struct {
		agents, threshold int
		noted             bool
	}{{9, 0, false}, {255, 0, true}, {255, 127, false}} {
		ahead, err := lookAhead(t.Context(), chain(c.agents), actors.Options{
			Protocol: actors.Protocol{Algorithm: actors.Elimination, Threshold: c.threshold, MaxMemory: 1 << 40},
		}, budget{})
		if err != nil {
			t.Fatal(err)
		}
		if notes := strings.Join(ahead.notes, "\n"); strings.Contains(notes, "--threshold 3 takes about") != c.noted {
			t.Errorf("%+v: the notes are %q", c, notes)
		}
	}
}

func TestSweepsFitTheTimeout(t *testing.T) {
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "random", Seed: 1, Agents: 12, Values: 8, Density: 1})
	if err != nil {
		t.Fatal(err)
	}
	fitted := func(p actors.Protocol, b budget) int {
		ahead, err := lookAhead(t.Context(), problem, actors.Options{Protocol: p}, b)
		if err != nil {
			t.Fatal(err)
		}
		return ahead.sweeps
	}
	for _, algorithm := range []actors.Algorithm{actors.Anneal, actors.Auto} {
		p := actors.Protocol{Algorithm: algorithm}
		if sweeps := fitted(p, budget{timeout: time.Hour}); sweeps != 0 {
			t.Errorf("%s: an hour gives %d sweeps, and not the default", algorithm, sweeps)
		}
		for _, b := range []budget{{300 * time.Millisecond, 0, false}, {time.Minute, 5 * time.Millisecond, false}, {10 * time.Second, 0, true}} {
			o := actors.Options{Protocol: p}
			o.Sweeps = fitted(p, b)
			e, err := actors.Forecast(problem, o)
			if part := b.seconds(e) / b.timeout.Seconds(); err != nil || part < 0.45 || part > 0.5001 {
				t.Errorf("%s, %+v: %d sweeps take %.2f of the timeout (%v)", algorithm, b, o.Sweeps, part, err)
			}
			if sweeps := fitted(o.Protocol, budget{timeout: time.Millisecond}); sweeps != 0 {
				t.Errorf("%s: sweeps that were given became %d", algorithm, sweeps)
			}
		}
	}
}
