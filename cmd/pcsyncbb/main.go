// Command pcsyncbb solves distributed constraint optimisation problems privately, by elimination,
// annealing or PC-SyncBB. Run "pcsyncbb --help" for its commands.
package main

import (
	"os"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr))
}
