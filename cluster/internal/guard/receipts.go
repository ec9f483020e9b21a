package guard

import (
	"cmp"
	"io"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
)

// On a slow link every kind of ping waits behind data, and one batch can take minutes to arrive.
// So bytes count as life, at both ends: the side that listens tells Policy.Heard of them, and
// answers them with a receipt, which on the side that dialled goes to Policy.Reached and
// satisfies the keepalive.

const (
	// receiptInterval is the default of Policy.Interval. A receipt costs as much CPU time as any message.
	receiptInterval = time.Second
	// receiptsHeader asks for receipts. A bare remote would take one for a goodbye.
	receiptsHeader = "pcsyncbb-receipts"
)

// A receipt is an empty message.
func isReceipt(m *remote.RemoteMessage) bool { return m.GetMessageType() == nil }

// caller describes a connection that has come in.
type caller struct {
	credentials.TLSInfo
	// arrived is set whenever bytes are read.
	arrived *atomic.Bool
}

// acknowledge reports the bytes that come from an address, until the stream ends.
func (c *checked) acknowledge(address string) {
	wanted := len(metadata.ValueFromIncomingContext(c.Context(), receiptsHeader)) > 0
	ticker := time.NewTicker(cmp.Or(c.policy.Interval, receiptInterval))
	defer ticker.Stop()
	for {
		select {
		case <-c.Context().Done():
			return
		case <-ticker.C:
		}
		if !c.arrived.Swap(false) {
			continue
		}
		if c.policy.Heard != nil {
			c.policy.Heard(address)
		}
		if wanted && c.SendMsg(&remote.RemoteMessage{}) != nil {
			return
		}
	}
}

// SendMsg keeps receipts apart from the library's own answers, and from the end of the stream.
func (c *checked) SendMsg(m any) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	if c.over {
		return io.ErrClosedPipe
	}
	return c.ServerStream.SendMsg(m)
}

func (c *checked) end() {
	c.sending.Lock()
	defer c.sending.Unlock()
	c.over = true
}
