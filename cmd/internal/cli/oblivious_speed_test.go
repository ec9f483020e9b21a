//go:build unix

package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// timedRun is one run of the built binary's solve.
type timedRun struct {
	Status    string
	Cost      float64
	Algorithm string
	Stats     struct{ Threshold int }
	seconds   float64
	peakMiB   float64
	code      int
	stderr    string
}

func timeSolve(b *testing.B, binary, path string, flags ...string) (r timedRun) {
	var stderr strings.Builder
	cmd := exec.CommandContext(b.Context(), binary, append([]string{"solve", "--json", path}, flags...)...)
	cmd.Stderr = &stderr
	start := time.Now()
	output, err := cmd.Output()
	if cmd.ProcessState == nil {
		b.Fatal(err)
	}
	r.seconds, r.peakMiB, r.code, r.stderr = time.Since(start).Seconds(), float64(peakRSS(cmd.ProcessState)>>20), cmd.ProcessState.ExitCode(), stderr.String()
	if r.code != exitBadInput {
		if err := json.Unmarshal(output, &r); err != nil {
			b.Fatalf("%s: %v: %s", path, err, &stderr)
		}
	}
	return r
}

// proves reports whether the run gave an index's optimum.
func (r timedRun) proves(optimum string) bool {
	if optimum == "infeasible" {
		return r.code == exitInfeasible
	}
	return r.Status == "FINISHED" && math.Abs(r.Cost-figure(optimum)) <= 1e-6
}

func generated(b *testing.B, binary string, flags ...string) string {
	path := filepath.Join(b.TempDir(), "problem.wcsp")
	if out, err := exec.Command(binary, append([]string{"generate", "--out", path}, flags...)...).CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return path
}

// readIndex returns the rows of a folder's index.tsv, by column.
func readIndex(b *testing.B, folder string) (rows []map[string]string) {
	index, err := os.ReadFile(sharedPath(b, folder, "index.tsv"))
	if err != nil {
		b.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(index)), "\n")
	for _, line := range lines[1:] {
		row, cells := map[string]string{}, strings.Split(line, "\t")
		for i, column := range strings.Split(lines[0], "\t") {
			row[column] = cells[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// figure is NaN for a cell that holds no number.
func figure(cell string) float64 {
	if x, err := strconv.ParseFloat(cell, 64); err == nil {
		return x
	}
	return math.NaN()
}

// censusThreshold is 3, or the most that a file's parties allow.
func censusThreshold(row map[string]string) string {
	parties, _ := strconv.Atoi(row["parties"])
	return "--threshold=" + strconv.Itoa(max(1, min(3, (parties-1)/2)))
}

// repeat keeps a body out of the loop itself, where some statements crash Go 1.26's compiler.
func repeat(b *testing.B, body func()) {
	for b.Loop() {
		body()
	}
}

const eliminate = "--algorithm=elimination"

// BenchmarkEliminationFamilies holds elimination to the time of SyncBB, which has no privacy.
func BenchmarkEliminationFamilies(b *testing.B) {
	_, families := readFamilies(b)
	binary, seconds := builtBinary(b), map[string][]float64{}
	systems := map[string][]string{"syncbb": {"--algorithm=syncbb"}, "public": {eliminate}, "hidden": {eliminate, "--hide-topology"}}
	repeat(b, func() {
		for name, flags := range systems {
			var all float64
			for _, family := range []string{"random-n9-p30", "coloring-n19-p40", "scalefree-n13"} {
				var total work
				for _, in := range families[family] {
					w, _ := solveInstance(b, binary, in, flags...)
					total = total.plus(w)
				}
				all += total.seconds
				seconds[name+"-"+family] = append(seconds[name+"-"+family], total.seconds)
			}
			seconds[name] = append(seconds[name], all)
		}
	})
	for name, runs := range seconds {
		b.ReportMetric(median(runs), name+"-s")
	}
	if plain := median(seconds["syncbb"]); median(seconds["public"]) > plain || median(seconds["hidden"]) > 4*plain {
		b.Errorf("%.2f s and %.2f s hidden, want at most 1 and 4 times SyncBB's %.2f s", median(seconds["public"]), median(seconds["hidden"]), plain)
	}
}

func BenchmarkEliminationLatency(b *testing.B) {
	_, families := readFamilies(b)
	binary := builtBinary(b)
	var gains []float64
	repeat(b, func() {
		var searching, eliminating work
		for _, in := range families["random-n9-p30"] {
			slow, _ := solveInstance(b, binary, in, "--latency=20ms")
			fast, _ := solveInstance(b, binary, in, "--latency=20ms", eliminate)
			searching, eliminating = searching.plus(slow), eliminating.plus(fast)
		}
		gains = append(gains, searching.seconds/eliminating.seconds)
		b.ReportMetric(eliminating.seconds/3, "s")
	})
	b.ReportMetric(median(gains), "gain")
	if median(gains) < 8 {
		b.Errorf("%.1f times as fast as PC-SyncBB, want 8", median(gains))
	}
}

// BenchmarkEliminationReach solves three instances of each size, at the default threshold and memory.
func BenchmarkEliminationReach(b *testing.B) {
	binary := builtBinary(b)
	for family, agents := range map[string]string{"coloring": "25", "scalefree": "30"} {
		for seed := 1; seed <= 3; seed++ {
			b.Run(fmt.Sprint(family, "-", seed), func(b *testing.B) {
				path := generated(b, binary, family, "--agents", agents, "--seed", strconv.Itoa(seed))
				repeat(b, func() {
					r := timeSolve(b, binary, path, eliminate)
					b.ReportMetric(r.peakMiB, "peak-MiB")
					if r.Status != "FINISHED" || r.seconds > 60 || r.peakMiB > 4<<10 {
						b.Errorf("got %+v, want an optimum within 60 s and 4 GiB", r)
					}
				})
			})
		}
	}
}

func BenchmarkEliminationChain(b *testing.B) {
	binary := builtBinary(b)
	measure := func(agents string) (seconds, memory []float64) {
		var text strings.Builder
		n, _ := strconv.Atoi(agents)
		fmt.Fprintf(&text, "chain %d 3 %d 1000000\n%s\n", n, n-1, strings.Repeat("3 ", n))
		for v := range n - 1 {
			fmt.Fprintf(&text, "2 %d %d 0 9\n", v, v+1)
			for entry := range 9 {
				fmt.Fprintln(&text, entry/3, entry%3, (v*v+7*entry*entry+v*entry)%10)
			}
		}
		path := filepath.Join(b.TempDir(), "chain.wcsp")
		if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
			b.Fatal(err)
		}
		for range 5 {
			r := timeSolve(b, binary, path, eliminate, "--threshold=1")
			if seconds, memory = append(seconds, r.seconds), append(memory, r.peakMiB); r.Status != "FINISHED" {
				b.Fatalf("got %+v", r)
			}
		}
		return seconds, memory
	}
	repeat(b, func() {
		shortTime, shortMemory := measure("100")
		longTime, longMemory := measure("1000")
		slower, larger := median(longTime)/median(shortTime), median(longMemory)/median(shortMemory)
		b.ReportMetric(median(longTime), "s")
		b.ReportMetric(slower, "times-slower")
		b.ReportMetric(larger, "times-larger")
		if max(slower, larger) > 15 {
			b.Errorf("ten times the variables take %.1f times the time and %.1f times the memory, want at most 15", slower, larger)
		}
	})
}

// BenchmarkEliminationCensus solves the public files with up to 10^7 entries, and the corpus files that fit.
func BenchmarkEliminationCensus(b *testing.B) {
	binary := builtBinary(b)
	repeat(b, func() {
		var seconds []float64
		for _, row := range readIndex(b, "census") {
			if figure(row["entries"]) <= 1e7 {
				r := timeSolve(b, binary, sharedPath(b, "census", row["file"]), eliminate, censusThreshold(row), "--timeout=60s")
				fmt.Printf("%6.2f s %5.0f MiB %9s entries  %s\n", r.seconds, r.peakMiB, row["entries"], row["file"])
				seconds = append(seconds, r.seconds)
				if !r.proves(row["optimum"]) {
					b.Errorf("%s: got %+v, want %s", row["file"], r, row["optimum"])
				}
			}
		}
		b.ReportMetric(float64(len(seconds)), "files")
		b.ReportMetric(median(seconds), "median-s")
		solved := 0
		for _, row := range readIndex(b, "corpus") {
			if row["expect"] == "refuse" {
				continue
			}
			switch r := timeSolve(b, binary, sharedPath(b, "corpus", row["file"]), eliminate, "--threshold=1", "--timeout=60s"); {
			case r.proves(row["optimum"]):
				solved++
			case r.code == exitBadInput && (row["expect"] == "solve-or-refuse" || strings.Contains(r.stderr, "over the limit")):
				fmt.Printf("refused %s: %s", row["file"], r.stderr)
			default:
				b.Errorf("%s: got %+v, want %s", row["file"], r, row["optimum"])
			}
		}
		b.ReportMetric(float64(solved), "corpus-files")
	})
}
