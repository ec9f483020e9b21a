package manifest

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// editedCard reads the fixture with pairs of old and new text replaced.
func editedCard(t *testing.T, pairs ...string) (*Card, error) {
	data, err := os.ReadFile("testdata/v1.card.yaml")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "card.yaml")
	if err := os.WriteFile(path, []byte(strings.NewReplacer(pairs...).Replace(string(data))), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadCard(path)
}

func TestCardsOfVersion1Assemble(t *testing.T) {
	first, err := editedCard(t)
	if data, _ := os.ReadFile("testdata/v1.card.yaml"); err != nil || !bytes.Equal(first.Encode(), data) {
		t.Fatalf("the card does not come back as it was: %v", err)
	}
	terms := Terms{Protocol: actors.Protocol{Algorithm: actors.Elimination}, Decimals: 1, LevelSpan: "10", PrivateSpan: "2.5"}
	other := []string{`"mill"`, "farm", "aa63", "bb63", "2.1:", "2.2:", "milling", "reaping"}
	for _, c := range [][3]string{
		{"unchanged", "", ""},
		{`"mill"`, "mill", `has the name "mill" too`},
		{"aa63", "aa63", "has the key ed25519:aa63"},
		{"2.1:", "2.1:", "has the address 192.0.2.1:7946 too"},
		{"milling", "milling", `has the variable "milling" too`},
		{"objective: min", "objective: max", "agree on one"},
		{"objective: min", "", "must be min or max"},
		{`"Tue"`, "1", `card.yaml:8: variable "reaping" has the value "1" twice`},
		{"2.1:7946", "2.2", "card.yaml:5: the address must be"},
		{"version: 1", "version: 2", "upgrade pcsyncbb"},
	} {
		var m *Manifest
		second, err := editedCard(t, append(c[:2:2], other...)...)
		if err == nil {
			m, err = Assemble([]*Card{first, second, first}, terms)
		}
		if c[2] != "" {
			if err == nil || !strings.Contains(err.Error(), c[2]) {
				t.Errorf("%s to %s: got %v, want %s", c[0], c[1], err, c[2])
			}
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		// Releases must derive the same gossip key, or their parties could not meet.
		got := fmt.Sprintf("%v %d %d %.4x", m.Public.Levels, m.Public.LevelSpan, m.Public.PrivateSpan, m.GossipKey())
		if want := "[{reaping 0 2} {milling 1 2}] 100 25 00b4a611"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
