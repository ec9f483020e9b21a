package rendezvous

import (
	"bytes"
	"crypto/ed25519"
	"fmt"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/guard"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
)

func keyOf(party byte) []byte { return bytes.Repeat([]byte{party}, ed25519.PublicKeySize) }

func testDoor() *door {
	return &door{self: 1, parties: []manifest.Party{{Key: keyOf(0)}, {Key: keyOf(1)}, {Key: keyOf(2)}}}
}

func TestOnlyOtherPartiesConnect(t *testing.T) {
	for party, want := range []bool{true, false, true, false} {
		if got := testDoor().trusts(keyOf(byte(party))); got != want {
			t.Errorf("key %d: trusted %t", party, got)
		}
	}
}

func TestEachSendsOnlyWhatItMay(t *testing.T) {
	const join, begin, hello = "pcsyncbb.rendezvous.Join", "pcsyncbb.rendezvous.Begin", "pcsyncbb.Hello"
	for _, c := range []struct {
		party          byte
		from, to, kind string
		want           bool
	}{
		{2, hostName, hostName, join, true},
		{0, hostName, hostName, begin, true},
		{2, "party-1", "party-7", hello, true},
		{2, hostName, hostName, begin, false},
		{0, "party-1", hostName, begin, false},
		{0, hostName, hostName, hello, false},
		{0, hostName, hostName, "actor.Stop", false},
		{0, hostName, "party-1", hello, false},
		{0, "party-1", "party-1", join, false},
		{0, "party-1", "party-1", "actor.PoisonPill", false},
		{0, "party-1", "party-1/comparator", hello, false},
		{0, "party-1", "activator", hello, false},
	} {
		if testDoor().admits(guard.Delivery{Key: keyOf(c.party), Sender: actor.NewPID("", c.from), Target: c.to, Type: c.kind}) != c.want {
			t.Errorf("want %+v", c)
		}
	}
}

func TestEachSeatHasItsPartysKey(t *testing.T) {
	for list, want := range map[string]bool{"012": true, "010": false, "210": false, "01": false, "0122": false, "013": false} {
		var seats []*Seat
		for _, digit := range []byte(list) {
			seats = append(seats, &Seat{Address: fmt.Sprintf("%x.x.host:1", keyOf(digit-'0')), Attempt: 1})
		}
		if err := testDoor().checkSeats(seats); (err == nil) != want {
			t.Errorf("%s: %v", list, err)
		}
	}
}
