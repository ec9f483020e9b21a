package cli

import (
	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// warnOfBaseline says what an algorithm other than the default does not protect.
func warnOfBaseline(log zerolog.Logger, algorithm actors.Algorithm) {
	switch algorithm {
	case actors.SyncBB:
		log.Warn().Msg("syncbb protects nothing: assignments, their costs and the bound travel in the clear")
	case actors.PSyncBB:
		log.Warn().Msg("p-syncbb does not protect against any two parties that collude; even alone, parties see " +
			"partial assignments and sums of costs, and the first sees the cost of every full assignment")
	}
}
