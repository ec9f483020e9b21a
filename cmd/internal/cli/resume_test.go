//go:build unix

package cli

import (
	"os/exec"
	"strings"
	"testing"
	"time"
)

const (
	maxCheckpointOverhead = 0.05
	// With a third of the time, three runs would do if a stop cost nothing and the search were not random.
	maxRepeats = 8
	// The paper's protocol needs a round trip for each comparison.
	wideAreaLatency    = 20 * time.Millisecond
	minWideAreaSpeedup = 50
)

func familyFiles(b *testing.B, prefix string) []instance {
	names, families := readFamilies(b)
	for _, name := range names {
		if strings.HasPrefix(name, prefix) {
			return families[name]
		}
	}
	b.Fatalf("index.tsv has no family %s", prefix)
	return nil
}

// BenchmarkCheckpoints solves coloring-n19 with and without a state directory, by turns. The
// search is random, so it compares the wall time for one comparison. It needs an idle machine.
//
//	go test ./cmd/internal/cli -run '^$' -bench Checkpoints -benchtime 5x -timeout 1h
func BenchmarkCheckpoints(b *testing.B) {
	family, binary := familyFiles(b, "coloring-n19"), builtBinary(b)
	var plain, saving work
	for b.Loop() {
		for _, in := range family {
			without, _ := solveInstance(b, binary, in)
			with, _ := solveInstance(b, binary, in, "--state-dir", b.TempDir())
			plain, saving = plain.plus(without), saving.plus(with)
		}
	}
	overhead := (saving.seconds/saving.comparisons)/(plain.seconds/plain.comparisons) - 1
	b.ReportMetric(100*overhead, "overhead-%")
	b.ReportMetric(1e6*plain.seconds/plain.comparisons, "plain-us/comparison")
	if overhead >= maxCheckpointOverhead {
		b.Errorf("checkpoints add %.1f%%, want under %g%%", 100*overhead, 100*maxCheckpointOverhead)
	}
}

// BenchmarkRepeatedTimeouts gives the first coloring-n19 a third of the time that it took, again and again.
//
//	go test ./cmd/internal/cli -run '^$' -bench RepeatedTimeouts -benchtime 3x -timeout 1h
func BenchmarkRepeatedTimeouts(b *testing.B) {
	in, binary := familyFiles(b, "coloring-n19")[0], builtBinary(b)
	most := 0
	for b.Loop() {
		whole, _ := solveInstance(b, binary, in)
		third, dir := time.Duration(whole.seconds/3*float64(time.Second)), b.TempDir()
		for repeats := 1; ; repeats++ {
			output, err := exec.CommandContext(b.Context(), binary, "solve", "--json", "--state-dir", dir, "--timeout", third.String(), in.path).Output()
			if code, _ := exitCode(err); code == exitUnfinished && repeats < maxRepeats {
				continue
			}
			if err != nil {
				b.Fatalf("run %d of %s: %v", repeats, third, err)
			}
			if got := checkPrinted(b, in.path, output); got.Status != "FINISHED" || got.Cost.String() != in.optimum {
				b.Fatalf("%s at cost %s, want FINISHED at %s", got.Status, got.Cost, in.optimum)
			}
			most = max(most, repeats)
			break
		}
	}
	b.ReportMetric(float64(most), "most-runs")
}

// BenchmarkLatency holds each file of scalefree-n13, at 20 ms, against a round trip for each of
// the paper's comparisons.
//
//	go test ./cmd/internal/cli -run '^$' -bench Latency -benchtime 1x -timeout 1h
func BenchmarkLatency(b *testing.B) {
	family, binary := familyFiles(b, "scalefree-n13"), builtBinary(b)
	for _, in := range family {
		b.Run(in.path[strings.LastIndex(in.path, "-")+1:], func(b *testing.B) {
			var total work
			for b.Loop() {
				w, _ := solveInstance(b, binary, in, "--latency", wideAreaLatency.String())
				total = total.plus(w)
			}
			mean := total.over(b.N)
			speedup := in.paperComparisons * (2 * wideAreaLatency).Seconds() / mean.seconds
			b.ReportMetric(speedup, "speedup")
			b.ReportMetric(mean.rounds, "rounds")
			if speedup <= minWideAreaSpeedup {
				b.Errorf("%.0f s is %.0f times as fast, want over %d", mean.seconds, speedup, minWideAreaSpeedup)
			}
		})
	}
}
