package machine

import "errors"

// ChunkSize is the most payload bytes in one message.
const ChunkSize = 1 << 20

// ErrUnexpected marks a message of the wrong kind or size.
var ErrUnexpected = errors.New("it is not the message that the protocol expects")

// SendChunks splits a payload into one or more messages.
func SendChunks(payload []byte, send func(chunk []byte)) {
	for len(payload) > ChunkSize {
		send(payload[:ChunkSize:ChunkSize])
		payload = payload[ChunkSize:]
	}
	send(payload)
}

// RecvChunks puts together a payload of known size that SendChunks split.
func RecvChunks(size int, recv func() ([]byte, error)) ([]byte, error) {
	var payload []byte
	for {
		chunk, err := recv()
		switch {
		case err != nil:
			return nil, err
		case len(chunk) != min(size-len(payload), ChunkSize):
			return nil, ErrUnexpected
		case len(chunk) == size:
			return chunk, nil
		case payload == nil:
			payload = make([]byte, 0, size)
		}
		if payload = append(payload, chunk...); len(payload) == size {
			return payload, nil
		}
	}
}
