package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
)

// assembleCommand holds the flags of "assemble".
type assembleCommand struct {
	terms cluster.Terms
	out   string
	force bool
}

func newAssemble() *cobra.Command {
	var c assembleCommand
	cmd := &cobra.Command{
		Use:   "assemble [CARD...] --algorithm WORD",
		Short: "Make a deployment's manifest from the parties' cards",
		Long: `Assemble writes the public manifest from the cards that "pcsyncbb init" made,
by default every *.card.yaml in this folder, and prints its digest. The same
cards and flags give the same file, so each party may run it, or one may send
the result to all. Compare the digest over a channel that you trust.

` + algorithmMenu(),
		Example: `  pcsyncbb assemble --algorithm auto
  pcsyncbb assemble cards/*.yaml --algorithm elimination --hide-topology --level-span 500`,
		RunE: action(c.run),
	}
	flags, t := cmd.Flags(), &c.terms
	flags.StringVarP(&c.out, "out", "o", "manifest.yaml", "the `FILE` to write")
	flags.BoolVar(&c.force, "force", false, "replace a manifest that differs")
	t.Decimals = 2
	addCount(cmd, &t.Decimals, "decimals", 0, maxDecimals, "the most decimals in a cost, %s")
	flags.StringVar(&t.LevelSpan, "level-span", "100000", "bound the costs that end at any one variable by this `COST`; less is faster")
	flags.StringVar(&t.PrivateSpan, "private-span", "", "bound each party's private constraints, together, by this `COST`; 0 allows none (default the level span)")
	flags.StringVar(&t.TableSpan, "table-span", "", "bound the constraints on any one set of variables by this `COST`, which speeds up oblivious algorithms")
	flags.StringVar(&t.Cap, "cap", "", "forbid totals of this `COST` or more")
	flags.BoolVar(&t.Forbids, "forbids", true, "let constraints forbid combinations; --forbids=false is faster")
	addManifestFlags(cmd, &t.Protocol)
	flags.Lookup("algorithm").DefValue = ""
	groupFlags(cmd, []string{"algorithm", "out", "threshold", "hide-topology", "reveal-total"},
		flagGroup{"Public bounds on costs", []string{"level-span", "private-span", "table-span", "decimals", "cap", "forbids"}})
	return cmd
}

// algorithmMenu says in a line for each algorithm what it reveals.
func algorithmMenu() string {
	var b strings.Builder
	b.WriteString("Besides its own values and whether a solution was found, each party learns:\n")
	var suggested actors.Algorithm
	for _, name := range deployable() {
		t := name.Traits()
		if t.Eliminates && t.Inexact {
			suggested = name
		}
		fmt.Fprintf(&b, "  %-12s %s\n", name, reveals(t))
	}
	fmt.Fprintf(&b, "If in doubt, use --algorithm %s, which opens no comparison of costs", suggested)
	return b.String()
}

func reveals(t actors.Traits) string {
	switch {
	case !t.Oblivious:
		return "each comparison's result, from which it can work out differences between others' costs; optimal"
	case t.Eliminates && t.Inexact:
		return "which variables share a constraint; optimal where that is quick, and otherwise a good answer"
	case t.Inexact:
		return "which variables share a constraint; a good answer, not proven optimal"
	}
	return "which variables share a constraint; optimal, but only for narrow graphs"
}

func (c *assembleCommand) run(cmd *cobra.Command, cards []string) error {
	if !cmd.Flags().Changed("algorithm") {
		return badInput(errors.New("agree on an algorithm, and add --algorithm WORD.\n" + algorithmMenu()))
	}
	algorithm := c.terms.Protocol.Algorithm
	if c.out == "" {
		return badInput(errors.New("the manifest has no name; give --out a file, or leave it out"))
	}
	if err := refuseIdleFlags(cmd, algorithm); err != nil {
		return err
	}
	if !cmd.Flags().Changed("private-span") {
		c.terms.PrivateSpan = c.terms.LevelSpan
	}
	if len(cards) == 0 {
		cards, _ = filepath.Glob("*.card.yaml") // the pattern is well formed
	}
	d, err := cluster.Assemble(cards, c.terms, c.out, c.force)
	if errors.Is(err, fs.ErrExist) {
		err = fmt.Errorf("%w; add --force to replace it", err)
	}
	if err != nil {
		return badInput(err)
	}
	stderr := cmd.ErrOrStderr()
	tell(stderr, fmt.Sprintf("Wrote %s, with the parties %q and %s.", c.out, d.Public.Parties, plural(int64(len(d.Public.Levels)), "variable")))
	for _, note := range d.Notes {
		tell(stderr, "Note: "+note+".")
	}
	if !algorithm.Traits().Oblivious {
		tell(stderr, fmt.Sprintf("Warning: with %s each party learns %s.", algorithm, strings.Split(reveals(algorithm.Traits()), ";")[0]))
	}
	tell(stderr, `Compare the digest with the others over a channel that you trust. Then run "pcsyncbb agent --check" and "pcsyncbb agent".`)
	_, err = fmt.Fprintln(cmd.OutOrStdout(), d.Digest)
	return err
}
