package party

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/state"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// offerCheckpoints lists in a greeting what this party could resume from.
func (a *Agent) offerCheckpoints(hello *messages.Hello) {
	if a.State == nil {
		return
	}
	for _, name := range a.State.Names() {
		hello.Checkpoints = append(hello.Checkpoints, &messages.CheckpointName{Attempt: name.Attempt, Round: name.Round, Finished: name.Finished})
	}
}

// resume picks the newest checkpoint that all parties hold. hellos is nil at this party's position.
func (a *Agent) resume(attempt uint64, hellos []*messages.Hello) {
	held, common := make([][]state.Name, len(hellos)), a.State.Names()
	for party, hello := range hellos {
		for _, name := range hello.GetCheckpoints() {
			held[party] = append(held[party], state.Name{Attempt: name.GetAttempt(), Round: name.GetRound(), Finished: name.GetFinished()})
		}
		if party == a.Self {
			held[party] = a.State.Names()
		}
		common = slices.DeleteFunc(common, func(name state.Name) bool { return !slices.Contains(held[party], name) })
	}
	if len(common) > 0 {
		a.resumed = common[0].Round
		a.ctx.Logger().Info("resuming from a checkpoint", "party", a.Names[a.Self], "round", common[0].Round)
	}
	if sentence := setback(a.Names, held, common); sentence != "" {
		a.reporter.Notice(a.ctx, sentence)
	}
	a.State.Begin(attempt, common)
}

// setback says who lacks what, if the run begins behind some party's checkpoint. It is the same at all parties.
func setback(parties []string, held [][]state.Name, common []state.Name) string {
	all := slices.SortedFunc(slices.Values(slices.Concat(held...)), state.NewestFirst)
	if len(all) == 0 || len(common) > 0 && (common[0].Finished || common[0].Round == all[0].Round) {
		return ""
	}
	// A finished answer is worth more than any other.
	best := all[max(0, slices.IndexFunc(all, func(name state.Name) bool { return name.Finished }))]
	var lacking []string
	for party, names := range held {
		switch {
		case len(names) == 0:
			lacking = append(lacking, fmt.Sprintf("%q (which has no checkpoint)", parties[party]))
		case !slices.Contains(names, best):
			lacking = append(lacking, fmt.Sprintf("%q (whose newest is of round %d)", parties[party], slices.MinFunc(names, state.NewestFirst).Round))
		}
	}
	what, effect, kept := "checkpoint", "starts afresh", ""
	if len(common) > 0 {
		effect = fmt.Sprint("goes back to round ", common[0].Round)
	}
	if best.Finished {
		what, kept = "finished answer", " The others keep that answer, and give it again once all have it."
	}
	return fmt.Sprintf("The search %s, since the %s of round %d is missing at %s.%s", effect, what, best.Round, strings.Join(lacking, ", "), kept)
}
