package proxy

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/setting"
)

// Settings are the proxy's flags, and so the keys of its file.
var Settings = slices.Concat([]setting.Spec{
	{Name: "cbc", Once: true, Usage: "version `V` of the CBC"},
	{Name: "rnc", Once: true, Usage: "version `V` of the RNC"},
	{Name: "mme", Once: true, Usage: "version `V` of the MME"},
	{Name: "listen-cbc", Once: true, Usage: "accept the CBC on `ADDR`"},
	{Name: "dial-rnc", Once: true, Usage: "and connect it to the RNC at `ADDR`"},
	{Name: "dial-mme", Once: true, Usage: "or to the MME at `ADDR`"},
	{Name: "listen-rnc", Once: true, Usage: "accept the RNC on `ADDR`"},
	{Name: "dial-cbc", Once: true, Usage: "and connect it to the CBC at `ADDR`"},
	{Name: "dial-from", Kind: setting.List, Usage: "connect to the RNC or MME from this local `IP`"},
	{Name: "allow-cbc", Kind: setting.List, Usage: "accept the CBC only from this `CIDR` or address"},
	{Name: "allow-rnc", Kind: setting.List, Usage: "accept the RNC only from this `CIDR` or address"},
	{Name: "allow", Kind: setting.List, Usage: "the `CIDR` for the metrics, and for a listener with no list of its own"},
	setting.Transport,
	{Name: "observe", Kind: setting.Switch, Usage: "forward the bytes unchanged, and log what the receiver makes of them"},
}, setting.Transcoding, setting.Recording, []setting.Spec{
	{Name: "metrics", Once: true, Usage: "serve /metrics and /healthz on `ADDR`"},
	{Name: "format", Alias: "log-format", Default: "text", Usage: "`FORMAT` of the log: text, json"},
	{Name: "max-connections", Default: "1024", Usage: "accept at most `N` at once"},
	{Name: "max-pdu-size", Default: strconv.Itoa(core.MaxPDUSize), Usage: "close a connection whose PDU is over `OCTETS`"},
	{Name: "answer-timeout", Default: "10s", Usage: "`TIME` after which a request is reported as unanswered"},
	{Name: "pdu-timeout", Default: "30s", Usage: "`TIME` for a started PDU to arrive, or to be written"},
	{Name: "dial-timeout", Default: "5s", Usage: "`TIME` to reach the other end"},
	{Name: "drain-timeout", Default: "10s", Usage: "`TIME` for the answers that are owed when a link ends"},
})

// processSettings hold for the whole process, and so cannot differ between links.
var processSettings = []string{"metrics", "format"}

// addressSettings are those that no two links can share.
var addressSettings = []string{"listen-cbc", "listen-rnc", "dial-rnc", "dial-mme", "dial-cbc"}

func refuseAddresses(v setting.Values) error {
	for _, name := range addressSettings {
		if v.Has(name) {
			return fmt.Errorf("--%s does not go with --config: give it in the file", name)
		}
	}
	return nil
}
