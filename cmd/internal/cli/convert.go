package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func newConvert() *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Translate a problem between pyDCOP's YAML, XCSP and WCSP",
		Long: `Convert writes the problem IN to OUT, in the format of OUT's extension: .yaml for
pyDCOP, .xml for FRODO's XCSP, or .wcsp for toulbar2. "-" is standard input or output.
The same assignments are optimal. Notes on stderr say what the format cannot hold,
and how to get the original cost back.

OUT is replaced whole or not at all, and never if it is IN. A new file is readable
by you alone, since costs may be secret.`,
		Example: `  pcsyncbb convert configs/meetings.yaml meetings.xml
  pcsyncbb convert --format wcsp problem.xml -`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return errors.New("name one file to read and one to write, as in 'pcsyncbb convert problem.yaml problem.wcsp'")
			}
			return nil
		},
		RunE: action(func(cmd *cobra.Command, args []string) error {
			out.path = args[1]
			return convert(cmd, args[0], out)
		}),
	}
	out.addFormatFlag(cmd)
	return cmd
}

func convert(cmd *cobra.Command, in string, out output) error {
	if err := out.resolve(); err != nil {
		return badInput(err)
	}
	if sameFile(in, out.path) {
		return badInput(fmt.Errorf("%s is the input too, and would lose its comments and expressions; choose another name", out.path))
	}
	problem, err := dcop.Load(in)
	if err != nil {
		return badInput(err)
	}
	warn(cmd.ErrOrStderr(), problem.Warnings)
	// The costs may be secret, so a new file is for its owner alone.
	if err := out.write(cmd, problem, 0o600); err != nil {
		return err
	}
	if problem.Rounding > 0 {
		tell(cmd.ErrOrStderr(), "Note: "+roundingNote(problem)+".")
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return b != stdoutPath && errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
