package ran

import "github.com/sabpcompat/sabpcompat/core/schema"

// NGAP returns each version that differs from the one before it, oldest first.
func NGAP() []*schema.Version {
	// 15.1.0 gave nearly all a new number, so it is written out like 15.0.0, and not as edits to it.
	all := history{ngBaseline("ngap:15.0.0", true), ngBaseline("ngap:15.1.0", false)}
	all.next("ngap:15.2.0",
		breaking("A wider id for a phone at the AMF", schema.ReplaceType(integer(0, 1<<40-1).Named("AMF-UE-NGAP-ID"))),
		breaking("A cause is taken out", schema.ReplaceType(ngRadioCause(0))),
		breaking("Warning area coordinates", schema.AddIE("WriteReplaceWarningRequest",
			optional(141, "WarningAreaCoordinates", ignore, octets(1, 1024)))))
	all.next("ngap:15.3.0", compatible("More causes", schema.ReplaceType(ngRadioCause(2))))
	all = append(all, all[3].Renamed("ngap:15.5.0", schema.Documented)) // so that the next change names its span
	all.next("ngap:17.4.0",
		compatible("More causes", schema.ReplaceType(ngRadioCause(12)), schema.ReplaceType(ngNASCause(1))),
		compatible("Two names are corrected",
			schema.Rename("unknown-PLMN", "unknown-PLMN-or-SNPN"),
			schema.Rename(misspeltOutcome, "unsuccessful-outcome")),
		breaking("Nodes of other access networks", schema.ReplaceType(ng{}.node(ngGateways()...))),
		compatible("A phone's temporary identity in an error", schema.AddIE("ErrorIndication",
			optional(26, "FiveG-S-TMSI", ignore,
				record(field("aMFSetID", bits(10)), field("aMFPointer", bits(6)), field("fiveG-TMSI", octets(4, 4)))))))
	all.next("ngap:19.2.0",
		compatible("More causes", schema.ReplaceType(ngRadioCause(20)), schema.ReplaceType(ngNASCause(4))))
	return all
}

// ng writes the types of NGAP in one of its two styles.
type ng struct {
	is1500 bool // it has extension markers where later versions have choice-Extensions, and other numbers
}

// number picks the number of an IE or procedure.
func (n ng) number(in1500, later uint16) uint16 {
	if n.is1500 {
		return in1500
	}
	return later
}

func (n ng) choice(alternatives ...schema.Member) *schema.Type {
	return n.choiceWith(nil, alternatives)
}

func (n ng) choiceWith(extensions, alternatives []schema.Member) *schema.Type {
	if n.is1500 {
		return schema.ChoiceType(alternatives...).Extended()
	}
	more := field("choice-Extensions", schema.SingleContainerType("value", extensions...))
	return schema.ChoiceType(append(alternatives, more)...)
}

func (n ng) flag() *schema.Type {
	if n.is1500 {
		return schema.EnumeratedType("true")
	}
	return enumerated("true", "")
}

func ngPLMN() schema.Member { return field("pLMNIdentity", octets(3, 3)) }

func eutraCell() *schema.Type {
	return record(ngPLMN(), field("eUTRACellIdentity", bits(28))).Named("EUTRA-CGI")
}

func nrCell() *schema.Type {
	return record(ngPLMN(), field("nRCellIdentity", bits(36))).Named("NR-CGI")
}

func ngTAI() *schema.Type { return record(ngPLMN(), field("tAC", octets(3, 3))).Named("TAI") }

// node returns the identity of a base station, or of a gateway that stands in for one.
func (n ng) node(extensions ...schema.Member) *schema.Type {
	gnb := n.choice(field("gNB-ID", schema.BitStringType(schema.Between(22, 32))))
	ngENB := n.choice(field("macroNgENB-ID", bits(20)), field("shortMacroNgENB-ID", bits(18)), field("longMacroNgENB-ID", bits(21)))
	return n.choiceWith(extensions, []schema.Member{
		field("globalGNB-ID", record(ngPLMN(), field("gNB-ID", gnb))),
		field("globalNgENB-ID", record(ngPLMN(), field("ngENB-ID", ngENB))),
		field("globalN3IWF-ID", record(ngPLMN(), field("n3IWF-ID", n.choice(field("n3IWF-ID", bits(16)))))),
	}).Named("GlobalRANNodeID")
}

func ngGateways() []schema.Member {
	gateway := func(id uint16, name, part string, size int64) schema.Member {
		number := schema.BitStringType(schema.Range{Min: size, Max: size, Extensible: true})
		return optional(id, name, reject, record(ngPLMN(), field(part, ng{}.choice(field(part, number)))))
	}
	return []schema.Member{
		gateway(240, "GlobalTNGF-ID", "tNGF-ID", 32),
		gateway(241, "GlobalTWIF-ID", "tWIF-ID", 32),
		gateway(242, "GlobalW-AGF-ID", "w-AGF-ID", 16),
	}
}
