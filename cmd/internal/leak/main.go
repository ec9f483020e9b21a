// Command leak measures what the comparison bits reveal. A coalition guesses the edges between
// the other parties, their final values and the optimum's cost, with and without the bits.
// With -ruler, one party reads the entries of a table that it is not in.
// docs/leakage.md quotes its tables.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

type setting struct {
	name        string
	width, beam int
	localBounds bool
}

var (
	families = []string{"random", "scalefree", "coloring"}
	defaults = setting{name: "Defaults", width: 1024, localBounds: true}
	settings = []setting{
		{name: "The paper's", width: 1},
		{name: "The paper's, local bounds", width: 1, localBounds: true},
		{name: "Defaults, `--bounds none`", width: 1024},
		{name: "Defaults, `--beam 32`", width: 1024, beam: 32, localBounds: true},
		defaults,
	}
)

// infinity is a q∞ that does not depend on the data: the paper's, or a manifest's with a level_span of 1000.
func (s setting) infinity(n int) dcop.Cost {
	if s.width == 1 {
		return dcop.Cost(n*(n-1)/2*100 + 1)
	}
	return dcop.Cost(n*1000 + 1)
}

// study says how much to measure. Tests take the seeds from seed on, and training the ones after them.
type study struct {
	agents, train, test int
	seed                uint64
}

func main() {
	var s study
	flag.IntVar(&s.agents, "agents", 7, "parties in each problem, from 4 to 9")
	flag.IntVar(&s.train, "train", 2500, "problems to learn from, from 50 to 20000")
	flag.IntVar(&s.test, "test", 1000, "problems to guess, from 50 to 20000")
	flag.Uint64Var(&s.seed, "seed", 1, "the first problem's seed")
	only := flag.String("family", "", "random, scalefree or coloring (default all)")
	ruler := flag.Bool("ruler", false, "count the entries that one party reads exactly; of the other flags it takes only -seed")
	flag.Parse()
	chosen := families
	if *only != "" {
		chosen = []string{*only}
	}
	if flag.NArg() > 0 || !slices.Contains(families, chosen[0]) || s.agents < 4 || s.agents > 9 ||
		min(s.train, s.test) < 50 || max(s.train, s.test) > 20000 {
		fmt.Fprintln(os.Stderr, "leak: an argument is unknown or out of range; use these:")
		flag.PrintDefaults()
		os.Exit(2)
	}
	if *ruler {
		table, err := rulerTable(s.seed)
		exitOn(err)
		fmt.Print(table)
		return
	}
	debug.SetGCPercent(200)
	for _, family := range chosen {
		table, err := s.table(family)
		exitOn(err)
		fmt.Printf("### %s\n\n%s\n", family, table)
	}
}

func exitOn(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "leak:", err)
		os.Exit(1)
	}
}

// table measures one family under all settings.
func (s study) table(family string) (string, error) {
	without, with, errs := make([]string, len(settings)), make([]string, len(settings)), make([]error, len(settings))
	var running sync.WaitGroup
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	for i, setting := range settings {
		slots <- struct{}{}
		running.Go(func() {
			without[i], with[i], errs[i] = s.rows(family, setting)
			<-slots
		})
	}
	running.Wait()
	const head = "| The coalition has | Edges, % | Edges, AUC | Values, % | Earlier neighbours, % | Cost error, % | Comparisons |\n" +
		"|---|---|---|---|---|---|---|\n"
	return head + strings.Join(without, "") + strings.Join(with, ""), errors.Join(errs...)
}

// rows measures one setting. The rows without bits, and those with solve's q∞, use the defaults' runs.
func (s study) rows(family string, setting setting) (without, with string, err error) {
	var own, all, ownSolve, allSolve []sample
	var comparisons average
	for i := range s.test + s.train {
		v, t, err := observe(family, s.agents, setting, s.seed+uint64(i))
		if err != nil {
			return "", "", err
		}
		comparisons.add(float64(len(v.Bits)))
		a, c := v.answers(t), v.ownClues()
		all = append(all, sample{c.join(v.bitClues()), a})
		if setting == defaults {
			q := v.infinityClues(t.infinity)
			own, ownSolve, allSolve = append(own, sample{c, a}), append(ownSolve, sample{c.join(q), a}), append(allSolve, sample{all[i].join(q), a})
		}
	}
	row := func(name string, fit func([]sample) func(clues) guess, samples []sample, count string) string {
		return fmt.Sprintf("| %s |%s %s |\n", name, cells(evaluate(fit(samples[s.test:]), samples[:s.test])), count)
	}
	count := fmt.Sprintf("%.0f", comparisons.mean())
	with = row("Bits: "+setting.name, learn, all, count)
	if setting == defaults {
		without = row("Nothing", trivial, own, "") + row("No bits", learn, own, "") + row("No bits, `solve`'s `q∞`", learn, ownSolve, "")
		with += row("Bits: Defaults, `solve`'s `q∞`", learn, allSolve, count)
	}
	return without, with, nil
}
