package search

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// plainSearch is the search's twin with no secrets: the same tree and tables, with costs in the clear.
func plainSearch(t *testing.T, p *dcop.Problem, localBounds bool, width int, random *rand.Rand) Counts {
	views, err := p.Views(nil)
	if err != nil {
		t.Fatal(err)
	}
	levels := views[0].Public.Levels
	sizes, ending := make([]int, len(levels)), make([][]dcop.Table, len(levels))
	for l, level := range levels {
		costs, err := Prepare(views[level.Owner], localBounds)
		if err != nil {
			t.Fatal(err)
		}
		for _, table := range costs.tables {
			if table.Scope[len(table.Scope)-1] == l {
				ending[l] = append(ending[l], table)
			}
		}
		sizes[l] = level.Size
	}
	type partial struct {
		values []int
		cost   dcop.Cost
		order  []int
	}
	tr, bound := newTree(sizes, width), views[0].Public.Infinity
	live := make([][]*partial, len(levels)+1) // live[l] are the parents of level l
	live[0] = []*partial{{}}
	for !tr.complete() {
		r := tr.plan()
		nodes := live[r.level+1]
		if !r.again {
			nodes = nil
			for _, n := range r.nodes {
				parent := live[r.level][n.parent]
				if parent.order == nil {
					parent.order = random.Perm(sizes[r.level])
				}
				child := &partial{values: append(parent.values[:r.level:r.level], parent.order[n.position]), cost: parent.cost}
				for _, table := range ending[r.level] {
					at := 0
					for _, l := range table.Scope {
						at = at*sizes[l] + child.values[l]
					}
					child.cost += table.Costs[at]
				}
				nodes = append(nodes, child)
			}
		}
		var survivors []int
		var kept []*partial
		for i, n := range nodes {
			if n.cost < bound {
				survivors, kept = append(survivors, i), append(kept, n)
			}
		}
		if tr.judge(r, survivors) == newOptimumFound {
			bound, kept = kept[0].cost, kept[1:]
		}
		live[r.level+1] = kept
		tr.apply(r, survivors)
	}
	return tr.Counts
}

type benchFile struct {
	name                             string
	problem                          *dcop.Problem
	paper, designCount, designRounds float64
}

func benchFiles(t *testing.T, prefix string) (files []benchFile) {
	dir := filepath.Join(os.Getenv("PCSYNCBB_SHARED"), "bench")
	if dir == "bench" || testing.Short() {
		t.Skip("needs PCSYNCBB_SHARED, and no -short")
	}
	index, err := os.ReadFile(filepath.Join(dir, "index.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(index)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		if !strings.HasPrefix(fields[0], prefix) {
			continue
		}
		number := func(i int) float64 {
			x, err := strconv.ParseFloat(fields[i], 64)
			if err != nil {
				t.Fatal(err)
			}
			return x
		}
		p, err := dcop.Load(filepath.Join(dir, fields[0]))
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, benchFile{fields[0], p, number(3), number(5), number(6)})
	}
	return files
}

func TestWideSearchCounts(t *testing.T) {
	const runs = 20
	random := rand.New(rand.NewPCG(1, 1))
	for _, f := range benchFiles(t, "") {
		var comparisons, rounds float64
		for range runs {
			counts := plainSearch(t, f.problem, true, 1024, random)
			comparisons += float64(counts.Comparisons) / runs / f.designCount
			rounds += float64(counts.Rounds) / runs / f.designRounds
		}
		t.Logf("%s: comparisons %.2f, rounds %.2f", f.name, comparisons, rounds)
		if comparisons > 1.5 || rounds > 1.5 {
			t.Errorf("%s: over 1.5 times the reference", f.name)
		}
	}
}

// The reference is a mean of 20 runs of Algorithm 1, so it has a sampling error of its own.
func TestWidthOneIsAlgorithmOne(t *testing.T) {
	const runs = 400
	random := rand.New(rand.NewPCG(1, 1))
	for _, f := range benchFiles(t, "random-n5") {
		var mean, square float64
		for range runs {
			counts := plainSearch(t, f.problem, false, 1, random)
			if counts.Rounds != counts.Comparisons {
				t.Fatalf("%d comparisons in %d rounds", counts.Comparisons, counts.Rounds)
			}
			mean += float64(counts.Comparisons) / runs
			square += float64(counts.Comparisons*counts.Comparisons) / runs
		}
		standardError := math.Sqrt((square - mean*mean) * (1.0/20 + 1.0/runs))
		t.Logf("%s: mean %.0f, reference %.0f, standard error %.0f", f.name, mean, f.paper, standardError)
		if math.Abs(mean-f.paper) > 3*standardError {
			t.Errorf("%s: the mean is off by more than 3 standard errors", f.name)
		}
	}
}
