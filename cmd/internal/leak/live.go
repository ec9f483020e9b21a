package main

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
	"github.com/pcsyncbb/pcsyncbb/internal/twin"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// live runs the product, as a host that embeds it would. The tree comes from the verdicts that
// the reader's own actor receives and sends, so an algorithm that has none gives a bare root.
func live(protocol actors.Protocol) run {
	return func(p *dcop.Problem, _ uint64) (twin.Transcript, error) {
		parties, _, err := actors.Split(p, actors.Options{Protocol: protocol})
		if err != nil {
			return twin.Transcript{}, err
		}
		system := logs.NewSystem(nil)
		defer system.Shutdown()
		book := &notebook{verdicts: make([][][]byte, len(parties))}
		pids := make([]*actor.PID, len(parties))
		for i, party := range parties {
			if pids[i], err = party.Spawn(host{system.Root, book, i}, fmt.Sprint("party-", i)); err != nil {
				return twin.Transcript{}, err
			}
		}
		var futures []*actor.Future
		for _, pid := range pids {
			futures = append(futures, system.Root.RequestFuture(pid, &actors.Start{Peers: pids}, 10*time.Minute))
		}
		var result *actors.PartyResult
		for _, future := range futures {
			reply, err := future.Result()
			if err != nil {
				return twin.Transcript{}, err
			}
			if result = reply.(*actors.PartyResult); result.Err != nil {
				return twin.Transcript{}, result.Err
			}
		}
		return book.replay(parties[reader], result.Stats)
	}
}

// host spawns a party's actor, and shows the notebook what arrives there.
type host struct {
	actor.SpawnerContext
	book  *notebook
	party int
}

func (h host) SpawnNamed(props *actor.Props, name string) (*actor.PID, error) {
	return h.SpawnerContext.SpawnNamed(props.Configure(actor.WithReceiverMiddleware(func(next actor.ReceiverFunc) actor.ReceiverFunc {
		return func(ctx actor.ReceiverContext, e *actor.MessageEnvelope) {
			h.book.note(h.party, e)
			next(ctx, e)
		}
	})), name)
}

// notebook holds the verdicts that the reader receives, and its own as it sends them to party 0.
type notebook struct {
	mu sync.Mutex
	// verdicts holds the bitmap of each round's survivors, by the party that had the torch.
	verdicts [][][]byte
}

func (n *notebook) note(to int, e *actor.MessageEnvelope) {
	var header *messages.Header
	var survivors []byte
	switch m := e.Message.(type) {
	case *messages.CPA:
		header, survivors = m.GetHeader(), m.GetSurvivors()
	case *messages.NewOptimumFound:
		header, survivors = m.GetHeader(), m.GetSurvivors()
	case *messages.ZeroShare:
		header = m.GetHeader()
	case *messages.Backtrack:
		header = m.GetHeader()
	default:
		return
	}
	if from := header.GetFrom(); to == reader || from == reader && to == 0 {
		n.mu.Lock()
		defer n.mu.Unlock()
		n.verdicts[from] = append(n.verdicts[from], survivors)
	}
}

// replay rebuilds the tree. It checks the counts, so that verdicts that were missed do not pass for privacy.
func (n *notebook) replay(party actors.Party, stats actors.Stats) (twin.Transcript, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	public := party.View.Public
	t := twin.Replay(public, party.Protocol.Width, func(level, count int) []bool {
		queue := &n.verdicts[public.Levels[level].Owner]
		if len(*queue) == 0 {
			return nil
		}
		bitmap, bits := (*queue)[0], make([]bool, count)
		*queue = (*queue)[1:]
		for i := range min(count, 8*len(bitmap)) {
			bits[i] = bitmap[i/8]>>(i%8)&1 == 1
		}
		return bits
	})
	if party.Protocol.Algorithm.Traits().Comparator && (int64(len(t.Bits)) != stats.Comparisons || int64(t.Rounds) != stats.Rounds) {
		return t, errors.New("the verdicts that the party saw do not add up to the run's comparisons")
	}
	return t, nil
}
