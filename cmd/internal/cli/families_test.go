//go:build unix

package cli

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The targets for the paper's benchmark families.
const (
	minSpeedup = 1000      // over the paper, on timedFamilies
	maxExcess  = 1.5       // mean comparisons and rounds, over those of the reference simulation
	maxRSS     = 512 << 20 // bytes
	// The value order is random, so one file's counts are judged only from this many runs.
	// A family's always are.
	steadyRuns = 5
)

var timedFamilies = []string{"random-n9", "coloring-n19", "scalefree-n13"}

// work is what solving takes.
type work struct{ seconds, comparisons, rounds float64 }

func (w work) plus(v work) work {
	return work{w.seconds + v.seconds, w.comparisons + v.comparisons, w.rounds + v.rounds}
}

func (w work) over(runs int) work {
	n := float64(runs)
	return work{w.seconds / n, w.comparisons / n, w.rounds / n}
}

// instance is a row of bench/index.tsv. Its reference has the paper's time and simulated counts.
type instance struct {
	path, optimum string
	reference     work
	// paperComparisons is the mean count of the paper's Algorithm 1.
	paperComparisons float64
}

// BenchmarkFamilies times the built binary on the paper's benchmark families, start-up
// included. One iteration solves each file of a family once. It fails on a wrong answer
// or a missed target.
//
//	go test ./cmd/internal/cli -run '^$' -bench Families -benchtime 5x
func BenchmarkFamilies(b *testing.B) {
	names, families := readFamilies(b)
	binary := builtBinary(b)
	for _, name := range names {
		b.Run(name, func(b *testing.B) {
			timed := slices.ContainsFunc(timedFamilies, func(f string) bool { return strings.HasPrefix(name, f) })
			benchmarkFamily(b, binary, families[name], timed)
		})
	}
}

func builtBinary(b *testing.B) string {
	binary := filepath.Join(b.TempDir(), "pcsyncbb")
	if out, err := exec.Command("go", "build", "-o", binary, "../../pcsyncbb").CombinedOutput(); err != nil {
		b.Fatalf("go build: %v\n%s", err, out)
	}
	return binary
}

func benchmarkFamily(b *testing.B, binary string, family []instance, timed bool) {
	totals := make([]work, len(family))
	var runs int
	var peak int64
	for b.Loop() {
		runs++
		for i, in := range family {
			w, rss := solveInstance(b, binary, in)
			totals[i], peak = totals[i].plus(w), max(peak, rss)
		}
	}

	var got, reference work
	for i, in := range family {
		mean := totals[i].over(runs)
		got, reference = got.plus(mean), reference.plus(in.reference)
		if runs >= steadyRuns {
			checkCounts(b, filepath.Base(in.path), mean, in.reference)
		}
	}
	speedup := reference.seconds / got.seconds
	b.ReportMetric(got.seconds*1e9, "ns/op") // without the time that checking takes
	b.ReportMetric(speedup, "speedup")
	b.ReportMetric(got.comparisons, "comparisons")
	b.ReportMetric(got.comparisons/reference.comparisons, "comparisons/reference")
	b.ReportMetric(got.rounds, "rounds")
	b.ReportMetric(got.rounds/reference.rounds, "rounds/reference")
	b.ReportMetric(float64(peak)/(1<<20), "peak-MiB")
	// A benchmark that fails prints no metrics.
	defer func() {
		if b.Failed() {
			b.Logf("%+v against %+v: speed-up %.0f, peak %d MiB", got, reference, speedup, peak>>20)
		}
	}()

	checkCounts(b, "the family", got, reference)
	if timed && speedup < minSpeedup {
		b.Errorf("%.0f times as fast as the paper, want %d", speedup, minSpeedup)
	}
	if peak >= maxRSS {
		b.Errorf("peak memory %d MiB, want under %d", peak>>20, maxRSS>>20)
	}
}

func checkCounts(b *testing.B, name string, got, reference work) {
	if got.comparisons > maxExcess*reference.comparisons {
		b.Errorf("%s: %.0f comparisons, want at most %g times %.0f", name, got.comparisons, maxExcess, reference.comparisons)
	}
	if got.rounds > maxExcess*reference.rounds {
		b.Errorf("%s: %.0f rounds, want at most %g times %.0f", name, got.rounds, maxExcess, reference.rounds)
	}
}

// solveInstance runs the binary once and checks its answer. It returns the peak RSS in bytes.
func solveInstance(b *testing.B, binary string, in instance, flags ...string) (work, int64) {
	var stderr strings.Builder
	cmd := exec.CommandContext(b.Context(), binary, append([]string{"solve", "--json", in.path}, flags...)...)
	cmd.Stderr = &stderr
	start := time.Now()
	output, err := cmd.Output()
	elapsed := time.Since(start)
	if err != nil {
		b.Fatalf("%s: %v\n%s", in.path, err, &stderr)
	}
	got := checkPrinted(b, in.path, output)
	if got.Status != "FINISHED" || got.Cost.String() != in.optimum {
		b.Fatalf("%s: %s at cost %s, want FINISHED at %s", in.path, got.Status, got.Cost, in.optimum)
	}
	return work{elapsed.Seconds(), got.Stats.Comparisons, got.Stats.Rounds}, peakRSS(cmd.ProcessState)
}

// peakRSS is in bytes.
func peakRSS(process *os.ProcessState) int64 {
	rss := int64(process.SysUsage().(*syscall.Rusage).Maxrss) //nolint:unconvert // int32 on 32-bit systems
	if runtime.GOOS != "darwin" {
		rss *= 1024
	}
	return rss
}

// readFamilies groups the index's files by their names, less the seed. names keeps the index's order.
func readFamilies(b *testing.B) (names []string, families map[string][]instance) {
	index, err := os.ReadFile(sharedPath(b, "bench", "index.tsv"))
	if err != nil {
		b.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(index)))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		b.Fatalf("index.tsv has %d rows: %v", len(rows), err)
	}
	families = make(map[string][]instance)
	for _, row := range rows[1:] {
		cell := func(column string) string {
			i := slices.Index(rows[0], column)
			if i < 0 {
				b.Fatalf("index.tsv has no column %s", column)
			}
			return row[i]
		}
		number := func(column string) float64 {
			x, err := strconv.ParseFloat(cell(column), 64)
			if err != nil {
				b.Fatal(err)
			}
			return x
		}
		file := cell("file")
		name := file[:max(0, strings.LastIndex(file, "-s"))]
		if families[name] == nil {
			names = append(names, name)
		}
		families[name] = append(families[name], instance{
			path:      sharedPath(b, "bench", file),
			optimum:   cell("optimum"),
			reference: work{number("paper_seconds"), number("design_comparisons"), number("design_rounds")},

			paperComparisons: number("paper_comparisons"),
		})
	}
	return names, families
}
