package cli

import (
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/cluster"
)

func TestListSaysWhyANodeCannotWrite(t *testing.T) {
	var text strings.Builder
	l := newListing(cluster.Status{Nodes: []cluster.NodeStatus{{Name: "node1", Fault: "write x: no space\x1b"}}})
	err := l.writeText(&text)
	if got := text.String(); err != nil || !strings.Contains(got, "faulty") || !strings.Contains(got, "write x: no space") || strings.Contains(got, "\x1b") {
		t.Errorf("got %q, %v", got, err)
	}
}
