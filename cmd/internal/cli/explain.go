package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/conflict"
)

// explanation is what check --explain prints.
type explanation struct {
	Name     string        `json:"name"`
	Status   actors.Status `json:"status"`
	Conflict []conflicting `json:"conflict"`
	Minimal  bool          `json:"minimal"`
	// Bound is the limit on the total, if that is part of the conflict.
	Bound    *exactCost `json:"bound"`
	Warnings []string   `json:"warnings"`

	atBest   bool   // the constraints left out count at their best, and not as 0
	constant string // what every total begins with, if not 0
	cutShort string // why the search did not end, and what to do
}

type conflicting struct {
	Name  string   `json:"name"`
	Scope []string `json:"scope"`
}

// exactCost is a cost as dcop.Problem.FormatCost writes it.
type exactCost string

func (c exactCost) MarshalJSON() ([]byte, error) { return []byte(c), nil }

// explain runs check --explain. A timeout of 0 is none.
func explain(cmd *cobra.Command, files []string, timeout time.Duration, asJSON bool) error {
	problem, err := dcop.Load(files...)
	if err != nil {
		return badInput(err)
	}
	ctx := cmd.Context()
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	found := conflict.Explain(ctx, problem)
	e := newExplanation(problem, found, ctx.Err())
	if asJSON {
		err = writeJSON(cmd.OutOrStdout(), e)
	} else {
		err = e.writeText(cmd.OutOrStdout())
	}
	switch {
	case err != nil, found.Verdict == conflict.Feasible:
		return err
	case found.Verdict == conflict.Infeasible:
		return &exitError{code: exitInfeasible}
	default:
		return &exitError{code: exitUnfinished}
	}
}

// newExplanation puts names to what was found. ended is the error of the search's context.
func newExplanation(p *dcop.Problem, found conflict.Explanation, ended error) explanation {
	e := explanation{
		Name: p.Name, Status: actors.Stopped, Conflict: []conflicting{}, Minimal: found.Minimal,
		Warnings: append([]string{}, p.Warnings...), cutShort: "the search was stopped",
	}
	if errors.Is(ended, context.DeadlineExceeded) {
		e.Status, e.cutShort = actors.TimedOut, "time ran out; give a longer --timeout"
	}
	switch found.Verdict {
	case conflict.Feasible:
		e.Status = actors.Feasible
	case conflict.Infeasible:
		e.Status = actors.Infeasible
	case conflict.Unknown:
	}
	if e.atBest = p.Bound != nil; found.Capped && e.atBest {
		places, _ := p.Bound.FloatPrec()
		e.Bound = new(exactCost(p.Bound.FloatString(places)))
	} else if found.Capped {
		e.Bound = new(exactCost(p.FormatCost(*p.Cap)))
	}
	if p.Constant != 0 {
		e.constant = p.FormatCost(p.Constant)
	}
	for _, i := range found.Constraints {
		c := conflicting{Name: p.Constraints[i].Name}
		for _, v := range p.Constraints[i].Scope {
			c.Scope = append(c.Scope, p.Variables[v].Name)
		}
		e.Conflict = append(e.Conflict, c)
	}
	return e
}

func (e explanation) writeText(w io.Writer) error {
	text := escape(e.Name) + " " + e.verdict() + "\n"
	if len(e.Conflict) > 0 {
		var rows assignment
		for _, c := range e.Conflict {
			rows = append(rows, decision{c.Name, dcop.Text(strings.Join(c.Scope, ", "))})
		}
		text += "\n" + rows.table("  on ") + "\n"
		if e.Minimal {
			text += "The set is minimal: leaving out any one ends this conflict, though the problem may have others.\n"
		} else {
			text += "The set may not be minimal: " + e.cutShort + ".\n"
		}
	}
	for _, warning := range e.Warnings {
		text += "\nWarning: " + escape(warning) + ".\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

func (e explanation) verdict() string {
	these := func(noun string) string {
		if len(e.Conflict) == 1 {
			return "this " + noun
		}
		return "these " + plural(int64(len(e.Conflict)), noun)
	}
	switch {
	case e.Status == actors.Feasible:
		return "is feasible: some assignment meets all its hard constraints."
	case e.Status != actors.Infeasible:
		return "may or may not be feasible: " + e.cutShort + "."
	case e.Bound == nil:
		return "is infeasible. No assignment meets " + these("hard constraint") + ":"
	case e.atBest && len(e.Conflict) == 0:
		return fmt.Sprintf("is infeasible. No total beats the bound of %s, even with every constraint at its best.", *e.Bound)
	case e.atBest:
		return fmt.Sprintf("is infeasible. No total beats the bound of %s, even with all but %s at their best:", *e.Bound, these("constraint"))
	case len(e.Conflict) == 0:
		return "is infeasible. Its upper bound is no more than its constant cost, which every total includes."
	case e.constant != "":
		return fmt.Sprintf("is infeasible. No assignment keeps the constant cost of %s plus the cost of %s below the upper bound of %s:", e.constant, these("constraint"), *e.Bound)
	default:
		return fmt.Sprintf("is infeasible. No assignment keeps the cost of %s below the upper bound of %s:", these("constraint"), *e.Bound)
	}
}
