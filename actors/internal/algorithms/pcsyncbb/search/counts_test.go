package search

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/twin"
)

// tracedCounts runs the search in the clear, with the seed's orders of values.
func tracedCounts(t *testing.T, p *dcop.Problem, localBounds bool, width int, seed uint64) run.Counts {
	views, err := p.Views(nil)
	if err != nil {
		t.Fatal(err)
	}
	traced, err := twin.Search(views, twin.Settings{Width: width, LocalBounds: localBounds}, prg.NewKey([prg.SeedSize]byte{}).Stream(seed))
	if err != nil {
		t.Fatal(err)
	}
	return countsOf(traced)
}

type benchFile struct {
	name                         string
	problem                      *dcop.Problem
	paper, wideCount, wideRounds float64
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
	for _, f := range benchFiles(t, "") {
		var comparisons, rounds float64
		for seed := range uint64(runs) {
			counts := tracedCounts(t, f.problem, true, 1024, seed)
			comparisons += float64(counts.Comparisons) / runs / f.wideCount
			rounds += float64(counts.Rounds) / runs / f.wideRounds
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
	for _, f := range benchFiles(t, "random-n5") {
		var mean, square float64
		for seed := range uint64(runs) {
			counts := tracedCounts(t, f.problem, false, 1, seed)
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
