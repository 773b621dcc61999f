package traffic

import "time"

// Asked is a PDU that has been given to a node.
type Asked struct {
	Index          int
	Place, Message string
}

// Arrival is a PDU from a live node, or the lack of one.
type Arrival struct {
	Decoded   *Decoded // nil if nothing came, and then Err says why
	Err       error
	Asked     *Asked // that it answers, if any
	ReportsOn *Asked // that has asked for it, if it is an indication
	Result    Result
	Latency   time.Duration
}
