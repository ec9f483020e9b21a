package guard

import (
	"errors"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
)

// codec is gRPC's protobuf codec with fewer copies of the payloads. Either reads what the other writes.
type codec struct{}

func (codec) Name() string { return "proto" }

func (codec) Marshal(v any) (mem.BufferSlice, error) {
	m, ok := v.(proto.Message)
	if !ok {
		return nil, errMalformed
	}
	if r, _ := m.(*remote.RemoteMessage); r.GetMessageBatch() != nil && len(r.ProtoReflect().GetUnknown()) == 0 {
		return encode(r.GetMessageBatch())
	}
	data, err := proto.Marshal(m)
	return mem.BufferSlice{mem.SliceBuffer(data)}, err
}

// encode is proto.Marshal for a RemoteMessage with a batch, but the payloads become parts of the result.
func encode(batch *remote.MessageBatch) (mem.BufferSlice, error) {
	envelopes := batch.GetEnvelopes()
	options, parts := proto.MarshalOptions{}, make(mem.BufferSlice, 0, 2*len(envelopes)+1)
	head := appendPrefix(nil, batchField, proto.Size(batch))
	batch.Envelopes = nil
	head, err := options.MarshalAppend(head, batch)
	batch.Envelopes = envelopes
	for _, envelope := range envelopes {
		if err != nil {
			return nil, err
		}
		payload := envelope.GetMessageData()
		head = appendPrefix(head, envelopeField, proto.Size(envelope))
		envelope.MessageData = nil
		head, err = options.MarshalAppend(head, envelope)
		envelope.MessageData = payload
		if len(payload) > 0 {
			parts, head = append(parts, mem.SliceBuffer(appendPrefix(head, payloadField, len(payload))), mem.SliceBuffer(payload)), nil
		}
	}
	return append(parts, mem.SliceBuffer(head)), err
}

// appendPrefix appends what goes before a field of this many bytes.
func appendPrefix(data []byte, field protowire.Number, size int) []byte {
	return protowire.AppendVarint(protowire.AppendTag(data, field, protowire.BytesType), uint64(size))
}

func (codec) Unmarshal(data mem.BufferSlice, v any) error {
	switch v := v.(type) {
	case *frame:
		v.buffer = borrow(data.Len())
		for _, part := range data {
			*v.buffer = append(*v.buffer, part.ReadOnlyData()...)
		}
		return decode(*v.buffer, v.message)
	case proto.Message:
		return proto.Unmarshal(data.Materialize(), v)
	}
	return errMalformed
}

// frame receives one stream's messages. Their payloads lie in its buffer until the next one
// is asked for, and the library has decoded them by then.
type frame struct {
	buffer  *[]byte
	message *remote.RemoteMessage
}

// expect gives up the last message's buffer, and has the next message go to m.
func (f *frame) expect(m *remote.RemoteMessage) {
	if f.buffer != nil && cap(*f.buffer) <= 4*MaxMessage {
		spares.Put(f.buffer)
	}
	*f = frame{message: m}
}

// The numbers of the fields that lead from a RemoteMessage to a payload.
const (
	batchField    = 1
	envelopeField = 3
	payloadField  = 2
)

var errMalformed = errors.New("a message is malformed")

// decode is proto.Unmarshal, but the payloads are parts of data. It refuses a message that has
// anything beside its one batch.
func decode(data []byte, m *remote.RemoteMessage) error {
	batches, err := unmarshalBut(batchField, data, m)
	if err != nil || len(batches) == 0 {
		return err
	}
	if len(batches) > 1 || m.GetMessageType() != nil {
		return errMalformed
	}
	batch := &remote.MessageBatch{}
	m.MessageType = &remote.RemoteMessage_MessageBatch{MessageBatch: batch}
	envelopes, err := unmarshalBut(envelopeField, batches[0], batch)
	for _, data := range envelopes {
		envelope := &remote.MessageEnvelope{}
		payloads, err := unmarshalBut(payloadField, data, envelope)
		if err != nil {
			return err
		}
		if len(payloads) > 0 {
			envelope.MessageData = payloads[len(payloads)-1]
		}
		batch.Envelopes = append(batch.Envelopes, envelope)
	}
	return err
}

// unmarshalBut decodes all but one field of bytes, and returns the values of that one.
func unmarshalBut(field protowire.Number, data []byte, m proto.Message) (values [][]byte, err error) {
	var rest []byte
	for len(data) > 0 {
		number, kind, size := protowire.ConsumeField(data)
		if size < 0 {
			return nil, errMalformed
		}
		if number == field && kind == protowire.BytesType {
			_, _, tag := protowire.ConsumeTag(data)
			value, _ := protowire.ConsumeBytes(data[tag:])
			values = append(values, value)
		} else {
			rest = append(rest, data[:size]...)
		}
		data = data[size:]
	}
	return values, proto.Unmarshal(rest, m)
}
