package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/cluster"
)

// initCommand holds the flags of "init".
type initCommand struct {
	card      cluster.Card
	variables []string
	dir       string
}

func newInit() *cobra.Command {
	var c initCommand
	cmd := &cobra.Command{
		Use:   "init [NAME]",
		Short: "Set up one party: its key, settings, problem file and public card",
		Long: `Init sets up one party of a deployment in a folder. It writes a private key,
settings, a commented problem file to fill in, and a public card, whose path it
prints. Send the card to the other parties; then each runs "pcsyncbb assemble".

The card has the party's name, public key, address, objective, and own variables
with their values. Running init again makes the card afresh from the problem
file, and changes no other file.`,
		Example: `  pcsyncbb init mill --address mill.example.com --variable milling=Mon,Tue,Wed
  pcsyncbb init notary --address 192.0.2.9:8000 --helper
  pcsyncbb init    # after changing the party's variables in problem.yaml`,
		Args: cobra.MaximumNArgs(1),
		RunE: action(c.run),
	}
	flags := cmd.Flags()
	flags.StringVar(&c.card.Address, "address", "", "the `HOST[:PORT]` at which the others reach this party; the port defaults to 7946 (default this machine only)")
	flags.StringArrayVar(&c.variables, "variable", nil, "one of this party's variables, as `NAME=VALUE,VALUE...`; may be repeated")
	addChoice(cmd, "objective", "whether the total is to be small or large", &c.card.Maximize, []option[bool]{{"min", false}, {"max", true}})
	flags.BoolVar(&c.card.Helper, "helper", false, "set up a party that has no variable and no costs")
	flags.StringVar(&c.dir, "dir", ".", "the party's `DIR`")
	cmd.MarkFlagsMutuallyExclusive("helper", "variable")
	cmd.MarkFlagsMutuallyExclusive("helper", "objective")
	return cmd
}

func (c *initCommand) run(cmd *cobra.Command, args []string) error {
	c.card.Name = strings.Join(args, "")
	for _, text := range c.variables {
		name, list, _ := strings.Cut(text, "=")
		v := cluster.CardVariable{Name: strings.TrimSpace(name)}
		for value := range strings.SplitSeq(list, ",") {
			v.Values = append(v.Values, strings.TrimSpace(value))
		}
		if v.Name == "" || slices.Contains(v.Values, "") {
			return badInput(fmt.Errorf("--variable %q: give a name and its values, as in day=Mon,Tue,Wed", text))
		}
		c.card.Variables = append(c.card.Variables, v)
	}
	card, wrote, err := cluster.InitParty(c.dir, c.card)
	if err != nil {
		return badInput(err)
	}
	var names []string
	for _, v := range card.Variables {
		names = append(names, v.Name)
	}
	stderr, cardPath := cmd.ErrOrStderr(), wrote[len(wrote)-1]
	warn(stderr, card.Warnings)
	tell(stderr, "Wrote "+strings.Join(wrote, ", ")+".")
	tell(stderr, fmt.Sprintf("The card has %q at %s, with %s %q.", card.Name, card.Address, plural(int64(len(names)), "variable"), names))
	if len(wrote) > 1 && c.card.Address == "" {
		tell(stderr, "Only this machine can reach that address. For others, remove these files, and run init with --address.")
	}
	if filepath.Base(wrote[0]) == "problem.yaml" {
		tell(stderr, `Put your costs in the problem file. If you change your variables there, run "pcsyncbb init" again.`)
	}
	tell(stderr, `Send the card, and no other file, to the other parties. With all cards here, run "pcsyncbb assemble".`)
	_, err = fmt.Fprintln(cmd.OutOrStdout(), escape(cardPath))
	return err
}
