package guard

import (
	"errors"
	"sync"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
)

// codec is gRPC's protobuf codec with fewer copies of the payloads. The bytes are the same.
type codec struct{}

func (codec) Name() string { return "proto" }

// outgoing holds buffers that gRPC has finished with. Its own pool clears each one for every use.
type outgoing struct{ sync.Pool }

var buffers outgoing

func (o *outgoing) Put(buffer *[]byte) { o.Pool.Put(buffer) }

func (o *outgoing) Get(size int) *[]byte {
	if buffer, ok := o.Pool.Get().(*[]byte); ok && cap(*buffer) >= size {
		return new((*buffer)[:size])
	}
	return new(make([]byte, size))
}

func (codec) Marshal(v any) (mem.BufferSlice, error) {
	m, ok := v.(proto.Message)
	if !ok {
		return nil, errMalformed
	}
	buffer, options := new([]byte), proto.MarshalOptions{UseCachedSize: true}
	if size := proto.Size(m); !mem.IsBelowBufferPoolingThreshold(size) {
		buffer = buffers.Get(size)
	}
	var err error
	*buffer, err = options.MarshalAppend((*buffer)[:0], m)
	return mem.BufferSlice{mem.NewBuffer(buffer, &buffers)}, err
}

func (codec) Unmarshal(data mem.BufferSlice, v any) error {
	switch v := v.(type) {
	case *frame:
		if size := data.Len(); cap(v.buffer) < size || cap(v.buffer) > 4*MaxMessage {
			v.buffer = make([]byte, size)
		}
		return decode(v.buffer[:data.CopyTo(v.buffer[:data.Len()])], v.message)
	case proto.Message:
		return proto.Unmarshal(data.Materialize(), v)
	}
	return errMalformed
}

// frame receives one stream's messages. Their payloads lie in its buffer until the next one
// comes, and the library has decoded them by then.
type frame struct {
	buffer  []byte
	message *remote.RemoteMessage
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
