package joint

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Members call, give up and restart, while messages are lost and overtake each other.
func TestARunStartsOnlyIfAllAgreedAndMembersAlwaysMeetAgain(t *testing.T) {
	const n = 3
	type letter struct {
		from, to int
		*messages.Meet
	}
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		agreed := map[[2]uint64]bool{} // by a call's ticket, and the run
		born := func(self int) *meeting {
			return &meeting{self: self, life: newTicket(), latest: make([]*messages.Meet, n)}
		}
		members := []*meeting{born(0), born(1), born(2)}
		var post []letter
		announce := func(m *meeting) {
			if m.ticket == 0 {
				m.open(nil)
			}
			for _, to := range []int{(m.self + 1) % n, (m.self + 2) % n} {
				post = append(post, letter{m.self, to, m.message(to)})
			}
		}
		deliver := func(at int, lose bool) {
			l := post[at]
			m := members[l.to]
			if post = slices.Delete(post, at, at+1); lose {
				return
			}
			if m.hear(l.from, l.Meet) {
				post = append(post, letter{l.to, l.from, m.message(l.from)})
			}
			if m.tickets != nil {
				if _, found := m.deserter(); found {
					m.close()
				}
			} else if m.ticket != 0 {
				m.advance()
				agreed[[2]uint64{m.ticket, m.run}] = true
				if slices.ContainsFunc(m.tickets, func(ticket uint64) bool { return !agreed[[2]uint64{ticket, m.run}] }) {
					t.Fatalf("seed %d: a run started with a call that never agreed to it", seed)
				}
			}
		}
		for range 600 {
			switch m, event := members[random.IntN(n)], random.IntN(100); {
			case event == 0:
				members[m.self] = born(m.self)
			case event < 3:
				m.close()
				m.started = 0
			case event < 20 || len(post) == 0:
				announce(m)
			default:
				deliver(random.IntN(len(post)), event < 30)
			}
		}
		for range 8 {
			for _, m := range members {
				announce(m)
			}
			for len(post) > 0 {
				deliver(0, false)
			}
		}
		for _, m := range members {
			if m.tickets == nil || m.run != members[0].run {
				t.Fatalf("seed %d: the members did not meet once all was calm", seed)
			}
		}
	}
}

// A stand-in for b answers every message with other terms, which ends a call if it is believed.
func TestPrivacyOnlyAPartysOwnActorSpeaksForIt(t *testing.T) {
	const id = idPrefix + "/b"
	for name, believed := range map[string]bool{"own": true, "none": false, "other name": false, "other host": false} {
		system := logs.NewSystem(nil)
		sender := map[string]*actor.PID{"own": system.NewLocalPID(id), "other name": system.NewLocalPID("b"), "other host": actor.NewPID("elsewhere", id)}[name]
		_, _ = system.Root.SpawnNamed(actor.PropsFromFunc(func(ctx actor.Context) {
			if m, ok := ctx.Message().(*messages.Meet); ok {
				ctx.RequestWithCustomSender(ctx.Sender(), &messages.Meet{Header: &messages.Header{From: 1}, Heard: m.GetTicket()}, sender)
			}
		}), id)
		terms := Terms{Parties: []string{"a", "b", "c"}, Span: 1}
		Declare(&terms, "x", "a", 1, 2)
		member, err := terms.Join(system, "a", nil)
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), map[bool]time.Duration{true: time.Minute, false: 100 * time.Millisecond}[believed])
		switch _, err := member.Solve(ctx, ""); {
		case errors.Is(err, actors.ErrMismatch) == believed:
		case believed:
			t.Errorf("the party's own actor was not believed: %v", err)
		default:
			t.Errorf("leak: the sender %q was taken for a party", name)
		}
		cancel()
		member.Close()
	}
}
