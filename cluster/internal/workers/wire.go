// Package workers runs one operator's jobs on a cluster of nodes.
//
// There is no coordinator. The process that submits a job drives it: it holds the problem, places
// the parties, keeps a copy of their checkpoints, and starts a new attempt when a move pays, or a node
// leaves, dies or cannot write.
// So a job has exactly one result, and a node holds nothing that must outlive it.
//
// # Security
//
// A node sees the inputs of all the agents that it hosts, and the submitter sees everything.
// Only the operator's key may give orders. A node's key may send party traffic and reports.
package workers

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
)

//go:generate protoc --go_out=. --go_opt=paths=source_relative control.proto

const (
	nodeName   = "node"
	driverName = "driver"
	chunkType  = "pcsyncbb.workers.Chunk"
	chunkSize  = mesh.PieceSize
	// maxWhole is the size of the largest order or report.
	maxWhole = 1 << 30
)

// stopOnFailure never restarts an actor, since that could use one-time randomness again.
var stopOnFailure = actor.NewOneForOneStrategy(0, 0, func(any) actor.Directive { return actor.StopDirective })

type tick struct{}

// IgnoreDeadLetterLogging keeps the content out of logs.
func (*Chunk) IgnoreDeadLetterLogging() {}

// IgnoreDeadLetterLogging keeps the content out of logs.
func (*Order) IgnoreDeadLetterLogging() {}

func attemptName(attempt uint64) string { return fmt.Sprintf("%016x", attempt) }

func partyName(party int) string { return fmt.Sprint("party-", party) }

// text makes a string fit for protobuf, which takes only UTF-8.
func text(s string) string { return strings.ToValidUTF8(s, "\uFFFD") }

// send sends an order or a report, in chunks.
func send(ctx actor.SenderContext, to *actor.PID, m proto.Message) {
	mesh.Send(ctx, to, cut(m))
}

func cut(m proto.Message) (chunks []*Chunk) {
	data, err := proto.Marshal(m)
	if err != nil {
		panic(err) // every string has been through text or protobuf
	}
	offset := 0
	for piece := range slices.Chunk(data, chunkSize) {
		chunks = append(chunks, &Chunk{Size: uint64(len(data)), Offset: uint64(offset), Data: piece})
		offset += len(piece)
	}
	return chunks
}

// inbox joins chunks, by sender.
type inbox map[source][]byte

type source struct{ address, id string }

// take reports whether the chunk completes a message, which it then puts in into. It drops a
// message with a gap. Polls make up for what is lost.
func (in inbox) take(sender *actor.PID, c *Chunk, into proto.Message) bool {
	from := source{sender.GetAddress(), sender.GetId()}
	data := in[from]
	delete(in, from)
	if c.GetOffset() == 0 {
		data = nil
	}
	if c.GetSize() > maxWhole || c.GetOffset() != uint64(len(data)) {
		return false
	}
	if data = append(data, c.GetData()...); uint64(len(data)) < c.GetSize() {
		in[from] = data
		return false
	}
	return uint64(len(data)) == c.GetSize() && proto.Unmarshal(data, into) == nil
}

func (in inbox) forget(address string) {
	for from := range in {
		if from.address == address {
			delete(in, from)
		}
	}
}

// decode reads one of the solver's own types. A field that this release lacks may be a setting
// that matters, so it is an error. The library's message could quote a secret.
func decode[T any](data []byte) (T, error) {
	var value T
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if decoder.Decode(&value) != nil {
		return value, errors.New("a node and the submitter do not understand each other; run the same release on both")
	}
	return value, nil
}
