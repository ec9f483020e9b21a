package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// benchCommand holds the flags of "bench".
type benchCommand struct {
	options actors.BenchOptions
	venue   venue
	json    bool
}

func newBench() *cobra.Command {
	var b benchCommand
	cmd := &cobra.Command{
		Use:   "bench --parties N",
		Short: "Measure the private comparison alone",
		Long: `Bench makes private comparisons among N parties, by default in this process, and
checks each result against the plain comparison. It prints the CPU time, wall time
and bytes of one comparison, over all parties, with start-up and offline work included.`,
		Example: `  pcsyncbb bench --parties 7
  pcsyncbb bench --parties 19 --threshold 2 --json`,
		Args: func(cmd *cobra.Command, args []string) error {
			if b.options.Parties == 0 {
				return errors.New("no number of parties; give one, as in 'pcsyncbb bench --parties 7'")
			}
			return cobra.NoArgs(cmd, args)
		},
		RunE: action(b.run),
	}
	flags := cmd.Flags()
	addCount(cmd, &b.options.Parties, "parties", 3, maxParties, "number of parties, %s (required)")
	addCount(cmd, &b.options.Bits, "bits", 2, 64, "bits in a share, %s (default as in the paper's Table 1)")
	addCount(cmd, &b.options.Comparisons, "comparisons", 1, unlimited, "comparisons to make, %s (default a few seconds' worth)")
	flags.BoolVar(&b.json, "json", false, "print the figures as JSON")
	addProtocolFlags(cmd, &b.options.Protocol)
	addLatencyFlag(cmd, &b.options.Latency)
	b.venue.addNodesFlag(cmd)
	return cmd
}

func (b *benchCommand) run(cmd *cobra.Command, _ []string) error {
	if b.options.Comparisons == 0 {
		b.options.Comparisons = defaultComparisons(b.options)
		if b.venue.nodes > 1 { // the network multiplies the cost
			b.options.Comparisons = max(10, b.options.Comparisons/3)
		}
	}
	at, err := b.venue.openBench(cmd.Context())
	if err != nil {
		return err
	}
	defer at.close()
	cpuBefore, errBefore := at.cpu()
	start := time.Now()
	stats, err := at.bench(cmd.Context(), b.options)
	if err != nil {
		return err
	}
	wall := time.Since(start)
	cpuAfter, errAfter := at.cpu()
	if err := errors.Join(errBefore, errAfter); err != nil {
		return fmt.Errorf("reading the CPU time: %w", err)
	}

	figures := newBenchFigures(stats, cpuAfter-cpuBefore, wall)
	if b.json {
		return writeJSON(cmd.OutOrStdout(), figures)
	}
	return figures.writeText(cmd.OutOrStdout())
}

// defaultComparisons picks a count that takes a few seconds: long enough for start-up not to
// show in the figures. It depends on the options alone, so two machines do the same work.
func defaultComparisons(o actors.BenchOptions) int {
	const budget = 4e6 // microseconds of CPU time
	garblers, bits := float64(o.Parties), 14.0
	if o.Threshold > 0 {
		garblers = min(garblers, 2*float64(o.Threshold)+1)
	}
	if o.Bits > 0 {
		bits = float64(o.Bits)
	}
	// A rough cost of one comparison, in microseconds. Garbling grows as the cube of the garblers.
	cost := 0.35*float64(o.Parties) + bits*(0.2+garblers*garblers*(0.008+0.001*garblers))
	if o.Comparator == actors.SharedComparator {
		cost = 0.1*float64(o.Parties) + bits*garblers*garblers*0.002
	} else if o.Circuit == actors.AdderCircuit {
		cost *= float64(o.Parties)
	}
	n := max(10, budget/cost)
	unit := math.Pow10(int(math.Log10(n)))
	return int(math.Round(n/unit) * unit)
}

// benchFigures is what "bench" prints. CPU, Wall and Bytes are for one comparison.
type benchFigures struct {
	Parties     int     `json:"parties"`
	Threshold   int     `json:"threshold"`
	Bits        int     `json:"bits"`
	Comparisons int64   `json:"comparisons"`
	Rounds      int64   `json:"rounds"`
	CPU         float64 `json:"cpu_us"`
	Wall        float64 `json:"wall_us"`
	Bytes       float64 `json:"bytes"`
}

func newBenchFigures(s actors.Stats, cpu, wall time.Duration) benchFigures {
	each := func(total int64) float64 { return math.Round(100*float64(total)/float64(s.Comparisons)) / 100 }
	return benchFigures{
		Parties:     s.Parties,
		Threshold:   s.Threshold,
		Bits:        s.Bits,
		Comparisons: s.Comparisons,
		Rounds:      s.Rounds,
		CPU:         each(cpu.Microseconds()),
		Wall:        each(wall.Microseconds()),
		Bytes:       each(s.Bytes),
	}
}

func (f benchFigures) writeText(w io.Writer) error {
	_, err := fmt.Fprintf(w, `%d parties, threshold %d, %d bits: %s in %s, all correct

Per comparison, over all parties, offline work included:
  CPU time   %.1f µs
  wall time  %.1f µs
  sent       %s bytes
`, f.Parties, f.Threshold, f.Bits, plural(f.Comparisons, "comparison"), plural(f.Rounds, "round"),
		f.CPU, f.Wall, commas(int64(math.Round(f.Bytes))))
	return err
}
