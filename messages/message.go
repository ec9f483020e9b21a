// Package messages holds the protobuf messages that parties send to each other.
//
// Their payloads are secret: never log one.
package messages

import "google.golang.org/protobuf/proto"

//go:generate protoc --go_out=. --go_opt=paths=source_relative messages.proto
//go:generate go run ./internal/methods

// Message is any message between parties.
type Message interface {
	proto.Message
	GetHeader() *Header
	// SetHeader is for the sender.
	SetHeader(*Header)
	// IgnoreDeadLetterLogging keeps Proto.Actor from logging the message when it cannot be delivered.
	IgnoreDeadLetterLogging()
}
