package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// splitCommand holds the flags of "split".
type splitCommand struct {
	protocol actors.Protocol
	order    actors.Order
	helpers  []string
	out      string
}

func newSplit() *cobra.Command {
	var s splitCommand
	cmd := &cobra.Command{
		Use:   "split FILE... --out DIR",
		Short: "Turn a whole problem into a deployment with one process for each party",
		Long: `Split writes a public manifest, and for each party a folder with its key, its
settings and only the constraints that it knows. It prints the path of each
party's settings, which "pcsyncbb agent" runs on loopback.

Whoever splits a problem sees all of it. Parties that keep their costs from each
other use "init" and "assemble": see docs/deployment.md.`,
		Example: `  pcsyncbb split configs/meetings.yaml --out run
  for party in run/*/agent.yaml; do pcsyncbb agent "$party" & done; wait`,
		Args: needProblem,
		RunE: action(s.run),
	}
	cmd.Flags().StringVarP(&s.out, "out", "o", "", "the new or empty `DIR` to write")
	cmd.Flags().StringArrayVar(&s.helpers, "helper", nil, "add a party of this `NAME` that owns no variable; may be repeated")
	addManifestFlags(cmd, &s.protocol)
	addWords(cmd, "order", "order of the variables; degree shows some of the topology", &s.order, actors.FileOrder, actors.DegreeOrder)
	groupFlags(cmd, []string{"out", "algorithm", "helper", "threshold", "hide-topology", "reveal-total"})
	return cmd
}

// addManifestFlags adds the settings that a manifest holds.
func addManifestFlags(cmd *cobra.Command, p *actors.Protocol) {
	cmd.Flags().BoolVar(&p.RevealTotal, "reveal-total", false, "have all parties learn the answer's total")
	addAlgorithmFlags(cmd, p, deployable())
	addProtocolFlags(cmd, p)
	addSearchFlags(cmd, p)
}

// deployable lists the algorithms that are no baselines.
func deployable() []actors.Algorithm {
	return slices.DeleteFunc(actors.Algorithms(), func(a actors.Algorithm) bool { return !a.Traits().Deployable })
}

func (s *splitCommand) run(cmd *cobra.Command, files []string) error {
	if s.out == "" {
		return badInput(errors.New("no folder to write; add --out DIR"))
	}
	if err := refuseIdleFlags(cmd, s.protocol.Algorithm); err != nil {
		return err
	}
	problem, err := dcop.Load(files...)
	if err != nil {
		return badInput(err)
	}
	warn(cmd.ErrOrStderr(), problem.Warnings)
	for _, name := range s.helpers {
		if name == "" || slices.Contains(problem.Agents, name) {
			return badInput(fmt.Errorf("--helper %q: give a name that no other party has", name))
		}
		problem.Agents = append(problem.Agents, name)
	}
	d, err := cluster.WriteDeployment(problem, s.protocol, s.order, s.out)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(cmd.OutOrStdout(), escapeLines(strings.Join(d.Agents, "\n"))+"\n"); err != nil {
		return err
	}
	stderr := cmd.ErrOrStderr()
	for _, note := range d.Notes {
		tell(stderr, "Note: "+note+".")
	}
	if problem.Rounding > 0 {
		tell(stderr, "Warning: "+roundingNote(problem)+".")
	}
	return nil
}
