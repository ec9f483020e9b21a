package messages

// Bulk is a message of precomputation, which is sent under flow control. Bulk messages to one
// party keep their order, but any other message may overtake them.
type Bulk interface {
	Message
	// BulkBytes is the size of the payload.
	BulkBytes() int
}

// BulkBytes implements Bulk.
func (x *GarbleStep) BulkBytes() int { return len(x.GetData()) }

// BulkBytes implements Bulk.
func (x *TransferExtend) BulkBytes() int { return len(x.GetMatrix()) }

// BulkBytes implements Bulk.
func (x *MaterialStep) BulkBytes() int { return len(x.GetData()) }
