// Package link is what the multiparty protocols need from a network.
//
// The protocols are written as straight-line code for one party. They do no I/O: the
// caller supplies a Link, and decides what it means to wait.
//
// # Security
//
// Links must be private and authenticated.
package link

// Phase names the step of a protocol that a payload belongs to.
type Phase uint8

// The phases, in the order in which a comparison meets them.
const (
	Deal        Phase = iota + 1 // Shamir shares of a dealer's own secret
	ProductPart                  // one party's part of a masked product
	Product                      // a masked product
	Open                         // a Shamir share, to the party that may learn the secret
	Rows                         // a running XOR of shares of one garbled gate
	MaskedPart                   // one party's part of the masked difference c, or its masked input
	MaskedSum                    // c, or all masked inputs
	InputKeys                    // a holder's keys for the input wires
	Result                       // the result bits, or one party's part of them
)

// Link connects one party to the others. Payloads from one party arrive in the order sent.
type Link interface {
	// Send gives payload away: the caller must not touch it again.
	Send(to int, phase Phase, payload []byte)
	// Recv waits for the next payload from a party, which the caller then owns.
	// It fails unless the payload is of this phase and this size.
	Recv(from int, phase Phase, size int) ([]byte, error)
}
