package probe_test

import (
	"net"
	"strings"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/cbs"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/probe"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
)

// probeCBC has a CBC send a request for each case, and reply to what it gets with a function.
func probeCBC(t *testing.T, v *schema.Version, reply func(data []byte) []byte) *probe.CBCOutcome {
	t.Helper()
	p := probe.NewOfCBC(v)
	_, address := serve(t, node.Setup{Version: v}, func(s *node.Server) { s.Meddle = p.Meddle })
	conn, err := net.Dial("tcp", address.String())
	testkit.Check(t, err)
	defer func() { testkit.Check(t, conn.Close()) }()
	got := make(chan []byte, 100)
	go func() {
		reader := core.NewReader(conn)
		for data, err := reader.Next(); err == nil; data, err = reader.Next() {
			got <- append([]byte(nil), data...)
		}
	}()
	send := func(data []byte) {
		_, err := conn.Write(data)
		testkit.Check(t, err)
	}
	// The last request has no case. Its answer shows that all before it has been read.
	for i := range p.Cases() + 1 {
		w := compose.Warning{ID: 4370, Serial: new(cbs.SerialNumber(0x4000 + i<<4)), Areas: []compose.Area{areaOf(v)}, Text: new("Flood"), Period: 60, Count: 1}
		request, err := compose.Encode(v, w)
		testkit.Check(t, err)
		send(request)
		send(reply(<-got))
		select {
		case following := <-got:
			send(reply(following))
		case <-time.After(40 * time.Millisecond):
		}
	}
	<-p.Done
	return p.Finish()
}

func TestACBCIsProbed(t *testing.T) {
	together([]string{"13.0.0", "3.4.0", "sbcap:18.0.0"}, func(name string) {
		v := testkit.Version(t, name)
		right := probeCBC(t, v, func(data []byte) []byte {
			if checked, _ := compat.Check(data, v, v, compat.Options{}); checked.Reply != nil {
				return checked.Reply.Data
			}
			return nil
		})
		for _, c := range right.Cases {
			if c.Result == probe.Fail || c.Sent == nil {
				t.Errorf("%s: %s: %s; got %s", v, c.Name, c.Why, c.Seen)
			}
		}
		for _, c := range probeCBC(t, v, func([]byte) []byte { return nil }).Cases {
			mustTell := strings.HasSuffix(c.Name, "IE, notify") || c.Name == "unknown procedure, reject"
			mustNot := strings.HasSuffix(c.Name, ", ignore") || strings.HasPrefix(c.Name, "Error-Indication")
			if (mustTell && c.Result != probe.Fail) || (mustNot && c.Result == probe.Fail) {
				t.Errorf("%s: for a CBC that never tells, %s is %s", v, c.Name, c.Result)
			}
		}
	})
}
