package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func newCheck() *cobra.Command {
	var protocol actors.Protocol
	var graph graphFile
	var asJSON, explains bool
	timeout := 30 * time.Second
	cmd := &cobra.Command{
		Use:   "check FILE...",
		Short: "Validate a problem and describe it",
		Long: `Check reads a problem as solve does, and describes it: who owns what, its sizes, the
width of the shares and the largest coalition that it resists. It warns where the
search is likely to be very long, and estimates the time, memory and traffic of
elimination and of annealing. Several files are read as parts of one problem.

With --explain it says instead whether the problem is feasible and, if not, prints a
minimal set of constraints that conflict. It searches in the clear, on the whole file.

Exit codes: 0 solve would take the problem, 2 it would not. With --explain:
0 feasible, 2 bad input, 3 infeasible, 4 no verdict in time.`,
		Example: "  pcsyncbb check configs/meetings.yaml\n  pcsyncbb check --graph graph.svg problem.yaml\n  pcsyncbb check --explain --timeout 2m problem.yaml",
		Args:    needProblem,
		RunE: action(func(cmd *cobra.Command, files []string) error {
			if explains {
				return explain(cmd, files, timeout, asJSON)
			}
			if cmd.Flags().Changed("timeout") {
				return badInput(errors.New("--timeout limits only the search for a conflict; add --explain, or leave it out"))
			}
			d, err := check(cmd, files, protocol, graph)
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
	cmd.Flags().BoolVar(&explains, "explain", false, "say whether the problem is feasible, and if not, which constraints conflict")
	cmd.Flags().Var((*limit)(&timeout), "timeout", "with --explain, stop searching after this long; 0 is no limit")
	graph.addFlag(cmd)
	cmd.MarkFlagsMutuallyExclusive("graph", "explain")
	addThresholdFlag(cmd, &protocol)
	addHideFlag(cmd, &protocol)
	addAlgorithmFlags(cmd, &protocol, actors.Algorithms())
	groupFlags(cmd, []string{"json", "graph", "explain", "timeout", "algorithm", "threshold", "hide-topology"})
	return cmd
}

func check(cmd *cobra.Command, files []string, protocol actors.Protocol, graph graphFile) (description, error) {
	problem, err := dcop.Load(files...)
	if err != nil {
		return description{}, badInput(err)
	}
	warn(cmd.ErrOrStderr(), problem.Warnings)
	if err := graph.draw(problem); err != nil {
		return description{}, err
	}
	// A setting that the algorithm has no use for is for the other estimates.
	options, traits := usable(protocol, protocol.Algorithm), protocol.Algorithm.Traits()
	chosen, err := actors.Forecast(problem, options)
	if err = cmp.Or(err, chosen.Refusal); err != nil {
		return description{}, err
	}
	d := describe(problem, chosen.Stats)
	if err := d.estimate(problem, protocol, chosen); err != nil {
		return description{}, err
	}
	if !traits.Oblivious {
		d.LongSearch = searchOutlasts(cmd.Context(), problem, longTrial)
	}
	if traits.Comparator && (d.LongSearch || searchOutlasts(cmd.Context(), problem, slowTrial)) {
		if note := insteadNote(problem, protocol); note != "" {
			tell(cmd.ErrOrStderr(), "Note: "+note+".")
		}
	}
	d.Warnings = d.warnings(problem)
	if note := savingNote(problem, options, chosen); note != "" {
		d.Warnings = append(d.Warnings, note)
	}
	return d, nil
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
	Private     int      `json:"private_constraints"`
	MaxArity    int      `json:"max_arity"`
	Entries     int      `json:"entries"`
	Assignments float64  `json:"log10_assignments"`
	Decimals    int      `json:"decimals"`
	Rounding    float64  `json:"rounding"`
	LongSearch  bool     `json:"long_search"`
	Warnings    []string `json:"warnings"`
	// FileWarnings are the reader's, which go to stderr too.
	FileWarnings []string `json:"file_warnings"`

	Algorithm   actors.Algorithm `json:"algorithm"`
	Elimination estimate         `json:"elimination"`
	Anneal      estimate         `json:"anneal"`
	// Choice says why auto would run the Algorithm.
	Choice string `json:"choice,omitempty"`
}

type owner struct {
	Name      string   `json:"name"`
	Variables []string `json:"variables"`
}

func describe(p *dcop.Problem, stats actors.Stats) description {
	d := description{
		Name: p.Name, Objective: "min", Parties: stats.Parties, Threshold: stats.Threshold, Bits: stats.Bits,
		Variables: len(p.Variables), Constraints: len(p.Constraints), Decimals: p.Decimals, Rounding: roundingBound(p),
		Assignments: log10Assignments(p), Algorithm: stats.Algorithm, FileWarnings: append([]string{}, p.Warnings...),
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
		if c.Holder != nil {
			d.Private++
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
		row("Constraints", "%s (%s hard, %s private), on up to %s; %s", commas(int64(d.Constraints)), commas(int64(d.Hard)), commas(int64(d.Private)),
			counted(d.MaxArity, "variable"), counted(d.Entries, "cost"))
	}
	if helpers := d.Parties - len(d.Agents); helpers > 0 {
		reason := "for an honest majority"
		if 2*d.Threshold >= d.Parties {
			reason = "since a run needs two"
		}
		row("Parties", "%d, with %s that solve adds %s", d.Parties, counted(helpers, "helper"), reason)
	} else {
		row("Parties", "%d", d.Parties)
	}
	row("Resists", "a coalition of up to %d", d.Threshold)
	row("Shares", "%d bits each", d.Bits)
	row("Elimination", "%s", d.Elimination)
	row("Annealing", "%s", d.Anneal)
	if d.Choice != "" {
		row("Auto", "chooses %s: %s", d.Algorithm, d.Choice)
	}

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
