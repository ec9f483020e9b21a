package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

func newCheck() *cobra.Command {
	var protocol actors.Protocol
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check FILE...",
		Short: "Validate a problem and describe it",
		Long: `Check reads a problem as solve does, and describes it: who owns what, its sizes, the
width of the shares and the largest coalition that it resists. It warns where the
search is likely to be very long, and estimates the time, memory and traffic of
elimination. Several files are read as parts of one problem.

Exit codes: 0 solve would take the problem, 2 it would not.`,
		Example: "  pcsyncbb check configs/meetings.yaml",
		Args:    needProblem,
		RunE: action(func(cmd *cobra.Command, files []string) error {
			d, err := check(cmd, files, protocol)
			if err != nil {
				return err
			}
			if asJSON {
				return writeJSON(cmd.OutOrStdout(), d)
			}
			return d.writeText(cmd.OutOrStdout())
		}),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the description as JSON")
	addThresholdFlag(cmd, &protocol)
	addHideFlag(cmd, &protocol)
	addAlgorithmFlags(cmd, &protocol)
	return cmd
}

func check(cmd *cobra.Command, files []string, protocol actors.Protocol) (description, error) {
	problem, err := dcop.Load(files...)
	if err != nil {
		return description{}, badInput(err)
	}
	options, traits := actors.Options{Protocol: protocol}, protocol.Algorithm.Traits()
	if !traits.Oblivious { // the limits are then for the estimate alone
		options.MaxMemory, options.MaxWidth = 0, 0
	}
	chosen, err := actors.Forecast(problem, options)
	if err = cmp.Or(err, chosen.Refusal); err != nil {
		return description{}, err
	}
	d := describe(problem, chosen.Stats)
	e, err := forecastElimination(problem, protocol)
	if err != nil && protocol.MaxWidth != 0 {
		return description{}, err
	}
	d.Elimination = newEstimate(e, err, protocol.HideTopology)
	if !traits.Oblivious {
		d.LongSearch = searchOutlasts(cmd.Context(), problem, longTrial)
	}
	if traits.Comparator && d.Elimination.Fits && (d.LongSearch || searchOutlasts(cmd.Context(), problem, slowTrial)) {
		tell(cmd.ErrOrStderr(), "Note: "+eliminationNote(e, protocol.HideTopology)+".")
	}
	d.Warnings = d.warnings(problem)
	if note := savingNote(problem, options, chosen); note != "" {
		d.Warnings = append(d.Warnings, note)
	}
	return d, nil
}

// estimate is what a run of elimination would take.
type estimate struct {
	Fits     bool    `json:"fits"`
	Hidden   bool    `json:"hide_topology"`
	Width    int     `json:"graph_width"`
	AndGates float64 `json:"and_gates"`
	Time     float64 `json:"time"`
	Memory   float64 `json:"memory"`
	Traffic  float64 `json:"traffic"`
	Refusal  string  `json:"refusal,omitempty"`
}

func newEstimate(e actors.Estimate, err error, hidden bool) estimate {
	whole := func(x float64) float64 { return math.Round(min(x, 1e300)) } // JSON has no infinity
	out := estimate{
		Fits: true, Hidden: hidden, Width: e.Stats.GraphWidth,
		AndGates: whole(e.AndGates), Time: whole(e.Seconds*1000) / 1000, Memory: whole(e.Memory), Traffic: whole(e.Traffic),
	}
	if err = cmp.Or(err, e.Refusal); err != nil {
		out.Fits, out.Refusal = false, err.Error()
	}
	return out
}

func (e estimate) String() string {
	if !e.Fits {
		return "refused: " + escape(e.Refusal)
	}
	graph := "public"
	if e.Hidden {
		graph = "hidden"
	}
	return fmt.Sprintf("%s graph of width %d; about %s, %s of memory, %s of traffic",
		graph, e.Width, units.Seconds(e.Time), units.Bytes(e.Memory), units.Bytes(e.Traffic))
}

// description is what check prints.
type description struct {
	Name        string   `json:"name"`
	Objective   string   `json:"objective"`
	Agents      []owner  `json:"agents"`
	Parties     int      `json:"parties"`
	Threshold   int      `json:"threshold"`
	Bits        int      `json:"bits"`
	Variables   int      `json:"variables"`
	MaxDomain   int      `json:"max_domain"`
	Constraints int      `json:"constraints"`
	Hard        int      `json:"hard_constraints"`
	MaxArity    int      `json:"max_arity"`
	Entries     int      `json:"entries"`
	Assignments float64  `json:"log10_assignments"`
	Decimals    int      `json:"decimals"`
	Rounding    float64  `json:"rounding"`
	LongSearch  bool     `json:"long_search"`
	Warnings    []string `json:"warnings"`

	Algorithm   actors.Algorithm `json:"algorithm"`
	Elimination estimate         `json:"elimination"`
}

type owner struct {
	Name      string   `json:"name"`
	Variables []string `json:"variables"`
}

func describe(p *dcop.Problem, stats actors.Stats) description {
	d := description{
		Name: p.Name, Objective: "min", Parties: stats.Parties, Threshold: stats.Threshold, Bits: stats.Bits,
		Variables: len(p.Variables), Constraints: len(p.Constraints), Decimals: p.Decimals, Rounding: roundingBound(p),
		Assignments: log10Assignments(p), Algorithm: stats.Algorithm,
	}
	if p.Objective == dcop.Maximize {
		d.Objective = "max"
	}
	for _, name := range p.Agents {
		d.Agents = append(d.Agents, owner{name, []string{}})
	}
	for _, v := range p.Variables {
		d.Agents[v.Agent].Variables = append(d.Agents[v.Agent].Variables, v.Name)
		d.MaxDomain = max(d.MaxDomain, len(v.Domain))
	}
	for _, c := range p.Constraints {
		d.MaxArity, d.Entries = max(d.MaxArity, len(c.Scope)), d.Entries+len(c.Costs)
		if slices.Contains(c.Costs, dcop.Forbidden) {
			d.Hard++
		}
	}
	return d
}

func (d description) warnings(p *dcop.Problem) []string {
	warnings := []string{}
	if p.Rounding > 0 {
		warnings = append(warnings, roundingNote(p))
	}
	if d.LongSearch {
		warnings = append(warnings, "the search is likely to be very long; give solve a --timeout, and consider --order degree")
	}
	return warnings
}

func (d description) writeText(w io.Writer) error {
	var b strings.Builder
	row := func(label, format string, args ...any) {
		fmt.Fprintf(&b, "  %-12s %s\n", label, fmt.Sprintf(format, args...))
	}
	counted := func(n int, noun string) string { return plural(int64(n), noun) }
	fmt.Fprintf(&b, "%s is a valid problem:\n\n", escape(d.Name))
	row("Objective", "%s", d.Objective)
	row("Variables", "%s, with up to %s; about 10^%.0f assignments", commas(int64(d.Variables)), counted(d.MaxDomain, "value"), d.Assignments)
	if d.Constraints == 0 {
		row("Constraints", "none")
	} else {
		row("Constraints", "%s (%s hard), on up to %s; %s", commas(int64(d.Constraints)), commas(int64(d.Hard)),
			counted(d.MaxArity, "variable"), counted(d.Entries, "cost"))
	}
	if helpers := d.Parties - len(d.Agents); helpers > 0 {
		row("Parties", "%d, with %s that solve adds for an honest majority", d.Parties, counted(helpers, "helper"))
	} else {
		row("Parties", "%d", d.Parties)
	}
	row("Resists", "a coalition of up to %d", d.Threshold)
	row("Shares", "ℓ = %d bits", d.Bits)
	row("Elimination", "%s", d.Elimination)

	b.WriteString("\nWho owns what:\n\n")
	var owners assignment
	for _, a := range d.Agents {
		owned := strings.Join(a.Variables, ", ")
		if owned == "" {
			owned = "(nothing)"
		}
		owners = append(owners, decision{a.Name, dcop.Text(owned)})
	}
	b.WriteString(owners.table("  "))
	for _, warning := range d.Warnings {
		b.WriteString("\nWarning: " + warning + ".\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}
