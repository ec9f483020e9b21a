package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/cluster"
)

func newKeygen() *cobra.Command {
	var gossip, public bool
	cmd := &cobra.Command{
		Use:   "keygen FILE",
		Short: "Make a party's key, or the gossip key",
		Long: `Keygen saves a new private key in FILE, readable by you alone, and prints the
public key for the manifest. It never overwrites a file.`,
		Example: `  pcsyncbb keygen party.key
  pcsyncbb keygen --public party.key    # print the public key again
  pcsyncbb keygen --gossip gossip.key   # one party makes it, and sends it to the others`,
		Args: needOne("key file", "party.key"),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			if gossip {
				if err := cluster.GenerateGossipKey(args[0]); err != nil {
					return badInput(err)
				}
				tell(cmd.ErrOrStderr(), "Wrote "+args[0]+". Send it to the other parties over a private channel.")
				return nil
			}
			get := cluster.GenerateKey
			if public {
				get = cluster.PublicKey
			}
			key, err := get(args[0])
			if err != nil {
				return badInput(err)
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), key)
			return err
		}),
	}
	cmd.Flags().BoolVar(&gossip, "gossip", false, "make the gossip key that all parties share")
	cmd.Flags().BoolVar(&public, "public", false, "print the public key of a file that exists")
	cmd.MarkFlagsMutuallyExclusive("gossip", "public")
	return cmd
}

// needOne checks the arguments of a command that takes one file.
func needOne(what, example string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 || args[0] == "" {
			return fmt.Errorf("name one %s, as in '%s %s'", what, cmd.CommandPath(), example)
		}
		return nil
	}
}
