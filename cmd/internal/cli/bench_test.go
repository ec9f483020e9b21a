package cli

import (
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

func TestBenchFiguresArePerComparison(t *testing.T) {
	got := newBenchFigures(actors.Stats{Comparisons: 400, Bytes: 1_000_000}, 5*time.Millisecond, 3*time.Millisecond)
	if want := (benchFigures{Comparisons: 400, CPU: 12.5, Wall: 7.5, Bytes: 2500}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestDefaultComparisonsFallAsTheWorkGrows(t *testing.T) {
	var previous int
	for i, o := range []actors.BenchOptions{
		{Parties: 3},
		{Parties: 19, Protocol: actors.Protocol{Threshold: 3}},
		{Parties: 19},
		{Parties: 19, Bits: 64},
		{Parties: 1<<31 - 1},
	} {
		n := defaultComparisons(o)
		if n < 1 || i > 0 && n >= previous {
			t.Errorf("%+v gives %d comparisons, after %d", o, n, previous)
		}
		previous = n
	}
}
