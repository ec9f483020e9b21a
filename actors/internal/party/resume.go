package party

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/state"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// offerCheckpoints lists in a greeting what this party could resume from.
func (a *Agent) offerCheckpoints(hello *messages.Hello) {
	if a.State == nil {
		return
	}
	for _, name := range a.State.Names() {
		hello.Checkpoints = append(hello.Checkpoints, &messages.CheckpointName{Attempt: name.Attempt, Round: name.Round})
	}
}

// resume picks the newest checkpoint that all parties hold. hellos is nil at this party's position.
func (a *Agent) resume(attempt uint64, hellos []*messages.Hello) {
	common := a.State.Names()
	for _, hello := range hellos {
		common = slices.DeleteFunc(common, func(name state.Name) bool {
			return hello != nil && !slices.ContainsFunc(hello.GetCheckpoints(), func(theirs *messages.CheckpointName) bool {
				return name == state.Name{Attempt: theirs.GetAttempt(), Round: theirs.GetRound()}
			})
		})
	}
	if len(common) > 0 {
		a.resumed = common[0].Round
		a.ctx.Logger().Info("resuming from a checkpoint", "party", a.Names[a.Self], "round", common[0].Round)
	} else if len(a.State.Names()) > 0 {
		a.ctx.Logger().Warn("no checkpoint is held by all parties; the search starts afresh", "party", a.Names[a.Self])
	}
	a.State.Begin(attempt, common)
}
