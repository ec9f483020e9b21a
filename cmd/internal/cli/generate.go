package cli

import (
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func newGenerate() *cobra.Command {
	var options dcop.GenerateOptions
	var out output
	cmd := &cobra.Command{
		Use:   "generate FAMILY",
		Short: "Make a seeded random problem",
		Long: `Generate makes a problem of one family. The same flags always give the same problem.

  random      a random graph, with a random table on each edge
  coloring    a random graph, in which neighbours pay for having the same colour
  scalefree   a Barabási-Albert graph, with a random table on each edge
  meetings    agents agree on a time slot for each meeting, with no clash in any diary

The first three are the benchmarks of the PC-SyncBB paper, with its parameters as defaults.
The defaults of --agents and --links are not the paper's, which varies one and omits the other.`,
		Example: `  pcsyncbb generate random --agents 9 --seed 2 --out random.yaml
  pcsyncbb generate meetings | pcsyncbb solve -`,
		ValidArgs: []string{"random", "coloring", "scalefree", "meetings"},
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one family: random, coloring, scalefree or meetings")
			}
			return nil
		},
		RunE: action(func(cmd *cobra.Command, args []string) error {
			if err := out.resolve(); err != nil {
				return badInput(err)
			}
			options.Family = args[0]
			problem, err := dcop.Generate(options)
			if err != nil {
				return badInput(err)
			}
			return out.write(cmd, problem, 0o644)
		}),
	}
	flags := cmd.Flags()
	flags.Uint64Var(&options.Seed, "seed", 1, "pick instance `N`")
	addCount(cmd, &options.Agents, "agents", 1, 1000, "agents, %s (default 7; meetings 5)")
	addCount(cmd, &options.Values, "values", 1, 1000, "values, colours or time slots, %s (default 5; random 6, coloring 3)")
	addCount(cmd, &options.MaxCost, "max-cost", 1, 1_000_000_000, "costs are uniform from 0 to this, %s (default 100)")
	flags.Var((*chance)(&options.Density), "density", "chance that two agents are neighbours, above 0 and at most 1 (default: random 0.3, coloring 0.4)")
	addCount(cmd, &options.Links, "links", 1, 100, "scalefree: earlier agents that each new one joins, %s (default 2)")
	addCount(cmd, &options.Meetings, "meetings", 1, 1000, "meetings: how many there are, %s (default 4)")
	addCount(cmd, &options.Attendees, "attendees", 1, 1000, "meetings: agents at each, %s and at most --agents (default 3)")
	flags.BoolVar(&options.Asymmetric, "asymmetric", false, "give each edge a private table at each end (not in meetings)")
	flags.StringVarP(&out.path, "out", "o", stdoutPath, "`FILE` to write, or - for standard output")
	out.addFormatFlag(cmd)
	return cmd
}

// chance is a flag for a probability. Like a count, it refuses 0, which would mean the default.
type chance float64

func (c *chance) Type() string   { return "P" }
func (c *chance) String() string { return strconv.FormatFloat(float64(*c), 'g', -1, 64) }

func (c *chance) Set(text string) error {
	if p, err := strconv.ParseFloat(text, 64); err == nil && 0 < p && p <= 1 {
		*c = chance(p)
		return nil
	}
	return errors.New("use a number above 0 and at most 1, such as 0.3")
}
