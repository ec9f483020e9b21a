//go:build unix

package cli

import (
	"fmt"
	"math"
	"strconv"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// BenchmarkAutoCensus answers every public file, and prints a row for each.
func BenchmarkAutoCensus(b *testing.B) {
	binary := builtBinary(b)
	repeat(b, func() {
		var gaps []float64
		far := 0
		for _, row := range readIndex(b, "census") {
			r := timeSolve(b, binary, sharedPath(b, "census", row["file"]), "--algorithm=auto", censusThreshold(row))
			best, gap := figure(row["best_known"]), math.NaN()
			switch answered := r.code == exitOK; {
			case math.IsNaN(best):
				if answered {
					b.Errorf("%s is infeasible, but got %+v", row["file"], r)
				}
			case !answered || r.seconds > 60:
				b.Errorf("%s: got %+v, want a feasible answer within 60 s", row["file"], r)
				if !answered {
					far, gaps = far+1, append(gaps, math.Inf(1))
					break
				}
				fallthrough
			default:
				if gap = gapTo(b, row, r.Cost, best); r.Status == "FINISHED" && gap > 1e-6 {
					b.Errorf("%s: %v is not optimal", row["file"], r.Cost)
				}
				if r.Status != "FINISHED" && best != 0 {
					gaps = append(gaps, gap)
				}
				if gap > 10 {
					far++
				}
			}
			fmt.Printf("%-11s %-10s %5.1f s %5.0f MiB  gap %6.2f%%  %s\n", r.Algorithm, r.Status, r.seconds, r.peakMiB, gap, row["file"])
		}
		b.ReportMetric(median(gaps), "median-gap-%")
		b.ReportMetric(float64(far), "far-files")
		if median(gaps) > 3 || far > 4 {
			b.Errorf("the median gap is %.2f%% and %d files are over 10%% off, want at most 3%% and 4", median(gaps), far)
		}
	})
}

// gapTo is how much worse than best a cost is, in percent. It is negative for a better one.
func gapTo(b *testing.B, row map[string]string, cost, best float64) float64 {
	if cost == best {
		return 0
	}
	gap := 100 * (cost - best) / math.Abs(best)
	if loaded(b, sharedPath(b, "census", row["file"])).Objective == dcop.Maximize {
		return -gap
	}
	return gap
}

func loaded(b *testing.B, path string) *dcop.Problem {
	p, err := dcop.Load(path)
	if err != nil {
		b.Fatal(err)
	}
	return p
}

// annealRandom returns a run on a random problem with 10 values, and its cost as a share of a random assignment's mean.
func annealRandom(b *testing.B, binary string, agents int, density string, flags ...string) (r timedRun, share float64) {
	path := generated(b, binary, "random", "--agents", strconv.Itoa(agents), "--values=10", "--density", density)
	var mean float64
	for _, c := range loaded(b, path).Constraints {
		for _, cost := range c.Costs {
			mean += float64(cost) / float64(len(c.Costs))
		}
	}
	if r = timeSolve(b, binary, path, append(flags, "--algorithm=anneal")...); r.Status != "FEASIBLE" {
		b.Fatalf("got %+v", r)
	}
	return r, r.Cost / mean
}

func BenchmarkAnnealQuality(b *testing.B) {
	binary := builtBinary(b)
	for _, c := range []struct {
		threshold string
		seconds   float64
	}{{"3", 10}, {"59", 120}} {
		b.Run("threshold-"+c.threshold, func(b *testing.B) {
			repeat(b, func() {
				r, share := annealRandom(b, binary, 120, "0.1", "--threshold", c.threshold)
				b.ReportMetric(share, "of-random")
				b.ReportMetric(r.seconds, "s")
				if share > 0.56 || r.seconds > c.seconds {
					b.Errorf("%.3f of a random assignment's cost in %.1f s, want at most 0.56 in %.0f s", share, r.seconds, c.seconds)
				}
			})
		})
	}
}

// BenchmarkAnnealReach gives each agent about 10 neighbours. A quarter of the agents then have a quarter of the edges.
func BenchmarkAnnealReach(b *testing.B) {
	binary := builtBinary(b)
	repeat(b, func() {
		small, _ := annealRandom(b, binary, 250, "0.04", "--threshold=3")
		large, share := annealRandom(b, binary, 1000, "0.01", "--threshold=3")
		slower, larger := large.seconds/small.seconds, large.peakMiB/small.peakMiB
		b.Logf("%.1f s, %.0f MiB, %.3f of random; %.1f times the time and %.1f times the memory of 250 agents", large.seconds, large.peakMiB, share, slower, larger)
		if large.seconds > 120 || large.peakMiB > 2<<10 || max(slower, larger) > 6 {
			b.Error("want at most 120 s, 2 GiB and 6 times")
		}
	})
}
