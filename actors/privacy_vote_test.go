package actors

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// All parties learn the sum of the votes. It must not tell how many object, or who.
func TestPrivacyVote(t *testing.T) {
	const runs = 64 // a bit that never changes is then over the alarm
	for name, spoil := range map[string]func([]Party){
		"one objector": func(p []Party) {
			p[4].View.Tables = append(p[4].View.Tables, dcop.Table{Scope: []int{4}, Costs: []dcop.Cost{0, dcop.Forbidden}})
		},
		"two objectors": func(p []Party) { p[1].View.Tables[1].Costs[0]-- },
	} {
		var ones [64]int
		sums := map[uint64]bool{}
		for range runs {
			parties := chainParties(t)
			spoil(parties)
			sum, said := tapVote(t, parties)
			if sums[sum] {
				t.Fatalf("leak: with %s, the votes add up to %d each time", name, sum)
			}
			if bytes.Contains(said, binary.LittleEndian.AppendUint64(nil, sum)) || bytes.Contains(said, binary.AppendUvarint(nil, sum)) && sum >= 1<<56 {
				t.Fatalf("leak: with %s, the sum of the votes stands in a message, which names its sender", name)
			}
			sums[sum] = true
			for bit := range ones {
				ones[bit] += int(sum >> bit & 1)
			}
		}
		for bit, k := range ones {
			histogram{runs - k, k}.wantUniform(t, fmt.Sprintf("bit %d of the votes' sum with %s", bit, name))
		}
	}
}

// tapVote runs parties that will not start. It returns the sum of their votes, and all their messages.
func tapVote(t *testing.T, parties []Party) (sum uint64, said []byte) {
	t.Helper()
	voters := 0
	runTapped(t, parties, tap(func(_ *actor.ActorSystem, from, to int, m messages.Message) bool {
		if summand, ok := m.(*messages.Summand); ok && to == (from+1)%len(parties) {
			sum, voters = sum+summand.GetValue(), voters+1
		}
		wire, err := proto.Marshal(m)
		if said = append(said, wire...); err != nil {
			t.Error(err)
		}
		return true
	}))
	if voters != len(parties) || sum == 0 {
		t.Fatalf("%d parties voted, and their sum is %d; want an objection", voters, sum)
	}
	return sum, said
}
