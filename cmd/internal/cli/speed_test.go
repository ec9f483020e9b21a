//go:build unix

package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"
)

// Each benchmark here reports a median over its iterations, and fails if that misses its target.
// Run them on a quiet machine, with -benchtime 3x or more.

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func benchOnce(b *testing.B, binary string, flags ...string) (figures benchFigures) {
	output, err := exec.CommandContext(b.Context(), binary, append([]string{"bench", "--json"}, flags...)...).Output()
	if err == nil {
		err = json.Unmarshal(output, &figures)
	}
	if err != nil {
		b.Fatal(err)
	}
	return figures
}

// BenchmarkComparator has targets that are fractions of the recorded times of Ben-Efraim and
// Omri's code (in one process) and of MP-SPDZ (over TLS). Over TLS it may also take at most
// maxRatio times the CPU time that it takes in one process.
func BenchmarkComparator(b *testing.B) {
	const maxRatio = 5
	binary, bytes := builtBinary(b), map[string]float64{}
	for _, c := range []struct {
		comparator string
		parties    int
		tls        bool
		target     float64 // microseconds of CPU; zero for none
	}{
		{"garbled", 7, false, 2500.0 / 100}, {"garbled", 19, false, 108000.0 / 500},
		{"garbled", 7, true, 610.0 / 5}, {"garbled", 19, true, 7500.0 / 5},
		{"shared", 7, false, 0}, {"shared", 19, false, 0},
		{"shared", 7, true, 610.0 / 25}, {"shared", 19, true, 7500.0 / 25},
	} {
		b.Run(fmt.Sprintf("%s/n=%d/tls=%t", c.comparator, c.parties, c.tls), func(b *testing.B) {
			flags := []string{"--comparator", c.comparator, "--parties", strconv.Itoa(c.parties)}
			var cpu, ratios []float64
			for b.Loop() {
				figures := benchOnce(b, binary, flags...)
				if c.tls { // back to back, so that both meet the same machine
					alone := figures.CPU
					figures = benchOnce(b, binary, append(flags, "--nodes", strconv.Itoa(c.parties))...)
					ratios = append(ratios, figures.CPU/alone)
				}
				cpu, bytes[c.comparator] = append(cpu, figures.CPU), figures.Bytes
			}
			b.ReportMetric(median(cpu), "cpu-us")
			b.ReportMetric(bytes[c.comparator], "bytes")
			if c.target > 0 && median(cpu) > c.target {
				b.Errorf("%.1f µs, want at most %.1f", median(cpu), c.target)
			}
			if c.tls {
				b.ReportMetric(median(ratios), "ratio")
				if median(ratios) > maxRatio {
					b.Errorf("%.1f times the CPU time in one process, want at most %d", median(ratios), maxRatio)
				}
			}
		})
	}
	if garbled, shared := bytes["garbled"], bytes["shared"]; garbled > 0 && shared > garbled/6 {
		b.Errorf("shared sends %.0f bytes, want at most a sixth of %.0f", shared, garbled)
	}
}

// BenchmarkSharedSolves is BenchmarkFamilies for the shared comparator, and for the beam search.
func BenchmarkSharedSolves(b *testing.B) {
	_, families := readFamilies(b)
	binary := builtBinary(b)
	for name, target := range map[string]float64{"random-n9-p30": 0, "coloring-n19-p40": 5000, "scalefree-n13": 5000} {
		for _, flags := range [][]string{{"--comparator=shared"}, {"--comparator=shared", "--beam=32"}} {
			b.Run(fmt.Sprint(name, flags), func(b *testing.B) {
				var seconds, comparisons []float64
				var paper float64
				var peak int64
				for b.Loop() {
					var total work
					paper = 0
					for _, in := range families[name] {
						w, rss := solveInstance(b, binary, in, flags...)
						total, peak, paper = total.plus(w), max(peak, rss), paper+in.reference.seconds
					}
					seconds, comparisons = append(seconds, total.seconds), append(comparisons, total.comparisons)
				}
				b.ReportMetric(median(seconds), "s")
				b.ReportMetric(paper/median(seconds), "speedup")
				b.ReportMetric(median(comparisons), "comparisons")
				b.ReportMetric(float64(peak>>20), "peak-MiB")
				if paper/median(seconds) < target || peak >= maxRSS {
					b.Errorf("%.0f times as fast as the paper in %d MiB; want %.0f in under %d", paper/median(seconds), peak>>20, target, maxRSS>>20)
				}
			})
		}
	}
}

// BenchmarkTwoCores compares the time for each comparison, since their number is random.
func BenchmarkTwoCores(b *testing.B) {
	_, families := readFamilies(b)
	binary := builtBinary(b)
	var gains []float64
	for b.Loop() {
		var each [2]float64
		for i := range each {
			b.Setenv("GOMAXPROCS", strconv.Itoa(i+1))
			w, _ := solveInstance(b, binary, families["coloring-n19-p40"][1])
			each[i] = w.seconds / w.comparisons
		}
		gains = append(gains, each[0]/each[1])
	}
	b.ReportMetric(median(gains), "gain")
	if median(gains) < 1.7 {
		b.Errorf("two cores are %.2f times as fast as one, want 1.7", median(gains))
	}
}

// BenchmarkLongSearch stops a search of 19 parties after a time, and after ten times that.
// The garbage collector's timing moves the peak by about a tenth.
func BenchmarkLongSearch(b *testing.B) {
	binary, problem := builtBinary(b), filepath.Join(b.TempDir(), "hard.yaml")
	if err := exec.Command(binary, "generate", "random", "--agents", "19", "--out", problem).Run(); err != nil {
		b.Fatal(err)
	}
	peak := func(limit time.Duration) float64 {
		cmd := exec.CommandContext(b.Context(), binary, "solve", "--timeout", limit.String(), problem)
		cmd.Stderr = os.Stderr
		if err := cmd.Run(); cmd.ProcessState == nil || cmd.ProcessState.ExitCode() != exitUnfinished {
			b.Fatalf("got %v, want a timeout", err)
		}
		return float64(peakRSS(cmd.ProcessState) >> 20)
	}
	var short, long []float64
	for b.Loop() {
		short, long = append(short, peak(6*time.Second)), append(long, peak(time.Minute))
	}
	b.ReportMetric(median(short), "short-MiB")
	b.ReportMetric(median(long), "long-MiB")
	if median(long) > 1.1*median(short) || median(long) >= maxRSS>>20 {
		b.Errorf("%.0f MiB for the long search, and %.0f for the short one", median(long), median(short))
	}
}
