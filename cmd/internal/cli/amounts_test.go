package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func eachFlag(cmd *cobra.Command, visit func(*cobra.Command, *pflag.Flag)) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) { visit(cmd, f) })
	for _, sub := range cmd.Commands() {
		eachFlag(sub, visit)
	}
}

// flagLimits is what a flag takes and refuses, and what its refusal and its help say.
type flagLimits struct{ takes, refuses, refusal, help string }

func limitsOf(f *pflag.Flag) (_ flagLimits, known bool) {
	if c, ok := f.Value.(count); ok {
		span := fmt.Sprintf("%d to %d", c.least, c.most)
		l := flagLimits{fmt.Sprint(c.least, c.most), fmt.Sprint(c.least-1, -1, c.most+1, " 1.5"), "from " + span, span}
		if c.most == unlimited {
			l.help = "1 or more"
		}
		return l, true
	}
	table := map[string]flagLimits{
		"threshold":  {"1 all", "0 -1 1.5", "from 1 to under half", "From 1 to under half"},
		"max-memory": {"1MiB 1024TiB", "0 -1 1048575 1025TiB", "1MiB to 1024TiB", "1MiB to 1024TiB"},
		"latency":    {"0 10s 10", "-1 10001ms 11", "from 0 to 10s,", "at most 10s"},
		"cutoff":     {"1ns 1000h", "0 -1 1000h1s", "above 0 and up to 1000h,", "at most 1000h"},
		"density":    {"0.001 1", "0 -1 1.001", "above 0 and at most 1", "above 0 and at most 1"},
		"seed":       {"0 18446744073709551615", "-1 18446744073709551616", "from 0 to 18446744073709551615", ""},
		"graph":      {"g.svg g.dot", "0 g.png", ".svg or .dot", ".svg"},
		"TIME":       {"0 1.5 1ns 2557920h", "-1 2566680h", "under 292 years", ""},
		"WORD":       {"", "0 -1", "use one of", ""},
		"bool":       {"true false 0", "-1", "use true or false", ""},
	}
	if l, ok := table[f.Name]; ok {
		return l, true
	}
	l, known := table[f.Value.Type()]
	return l, known
}

func TestEveryFlagStatesItsLimits(t *testing.T) {
	t.Parallel()
	eachFlag(newRoot(), func(cmd *cobra.Command, f *pflag.Flag) {
		if strings.HasPrefix(f.Value.Type(), "string") {
			return // names, paths and costs, which the commands check
		}
		name := cmd.CommandPath() + " --" + f.Name
		l, known := limitsOf(f)
		if !known || !strings.Contains(f.Usage, l.help) {
			t.Errorf("%s: the test lacks its limits, or the help lacks %q", name, l.help)
		}
		for value := range strings.FieldsSeq(l.takes) {
			if err := f.Value.Set(value); err != nil {
				t.Errorf("%s=%s: %v", name, value, err)
			}
		}
		for _, value := range append(strings.Fields(l.refuses), "", "many", "NaN", "Inf", strings.Repeat("9", 30)) {
			err := cmd.FlagErrorFunc()(cmd, cmd.Flags().Set(f.Name, value))
			if err == nil || !strings.Contains(err.Error(), l.refusal) || !strings.Contains(err.Error(), "--"+f.Name) {
				t.Errorf("%s=%s: got %v, want %q", name, value, err, l.refusal)
			}
		}
	})
}

// The package behind a flag takes its least value, and refuses one past the most by naming the most.
func TestFlagLimitsAreTheRealOnes(t *testing.T) {
	t.Parallel()
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: "random", Agents: 3})
	if err != nil {
		t.Fatal(err)
	}
	describe := func(p actors.Protocol) error {
		_, err := actors.Describe(problem, actors.Options{Protocol: p})
		return err
	}
	generate := func(o dcop.GenerateOptions) error {
		_, err := dcop.Generate(o)
		return err
	}
	bench := func(o actors.BenchOptions) error {
		o.Comparisons = 1
		_, err := actors.Bench(t.Context(), o)
		return err
	}
	dir := t.TempDir()
	path := filepath.Join(dir, "study.yaml")
	if err := os.WriteFile(path, []byte("version: 1\ncutoff: 1s\nproblems: [{files: [p.yaml]}]\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	study := func(seeds int, cutoff time.Duration) error {
		_, err := experiment.Read(path, seeds, cutoff)
		return err
	}
	var cards []string
	for _, name := range []string{"a", "b", "c"} {
		card := cluster.Card{Name: name, Address: name + ".example", Variables: []cluster.CardVariable{{Name: name, Values: []string{"0", "1"}}}}
		_, wrote, err := cluster.InitParty(filepath.Join(dir, name), card)
		if err != nil {
			t.Fatal(err)
		}
		cards = append(cards, wrote[len(wrote)-1])
	}

	for name, try := range map[string]func(int) error{
		"solve width":  func(n int) error { return describe(actors.Protocol{Width: n}) },
		"solve beam":   func(n int) error { return describe(actors.Protocol{Beam: n}) },
		"solve sweeps": func(n int) error { return describe(actors.Protocol{Algorithm: actors.Anneal, Sweeps: n}) },
		"solve max-width": func(n int) error {
			return describe(actors.Protocol{Algorithm: actors.Elimination, HideTopology: true, MaxWidth: max(n, 2)}) // this graph needs 2
		},
		"bench parties":     func(n int) error { return bench(actors.BenchOptions{Parties: n}) },
		"bench bits":        func(n int) error { return bench(actors.BenchOptions{Parties: 3, Bits: n}) },
		"experiment seeds":  func(n int) error { return study(n, time.Second) },
		"generate agents":   func(n int) error { return generate(dcop.GenerateOptions{Family: "random", Agents: n}) },
		"generate values":   func(n int) error { return generate(dcop.GenerateOptions{Family: "random", Values: n}) },
		"generate max-cost": func(n int) error { return generate(dcop.GenerateOptions{Family: "random", MaxCost: n}) },
		"generate links":    func(n int) error { return generate(dcop.GenerateOptions{Family: "scalefree", Links: n}) },
		"generate meetings": func(n int) error { return generate(dcop.GenerateOptions{Family: "meetings", Meetings: n}) },
		"generate attendees": func(n int) error {
			return generate(dcop.GenerateOptions{Family: "meetings", Agents: 1000, Attendees: n})
		},
		"cluster start cpus": func(n int) error {
			local := cluster.Local(filepath.Join(dir, "lab"))
			if err := local.Init(); err != nil {
				return err
			}
			_, _, err := local.AddNode(cluster.NodeOptions{CPUs: n})
			return err
		},
		"assemble decimals": func(n int) error {
			_, err := cluster.Assemble(cards, cluster.Terms{Decimals: n, LevelSpan: "1"}, filepath.Join(dir, "manifest.yaml"), true)
			return err
		},
	} {
		words := strings.Fields(name)
		cmd, _, _ := newRoot().Find(words[:len(words)-1])
		c, _ := cmd.Flags().Lookup(words[len(words)-1]).Value.(count)
		if err := try(c.least); err != nil {
			t.Errorf("%s %d: %v", name, c.least, err)
		}
		if err := try(c.most + 1); err == nil || !regexp.MustCompile(fmt.Sprintf(`(to|of) %d\b`, c.most)).MatchString(err.Error()) {
			t.Errorf("%s %d: got %v, want the limit %d", name, c.most+1, err, c.most)
		}
	}
	if study(1, maxCutoff) != nil || study(1, maxCutoff+1) == nil {
		t.Errorf("a study's longest cutoff is not %s", maxCutoff)
	}
	if err := bench(actors.BenchOptions{Parties: 3, Latency: maxLatency + 1}); err == nil || !strings.HasSuffix(err.Error(), " to "+maxLatency.String()) {
		t.Errorf("got %v, want the limit %s", err, maxLatency)
	}
}
