package releases

import (
	"slices"
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// protocolOf tells which protocol some ASN.1 is a version of.
func protocolOf(procedures []schema.Procedure) schema.Protocol {
	for _, protocol := range schema.Protocols() {
		isOwn := func(p schema.Procedure) bool {
			module := p.Messages[schema.Initiating].Origin().Module
			// X2AP has a configuration update too.
			isSetup := protocol.Purpose(p) == schema.ForSetup && strings.HasSuffix(strings.ToLower(p.Name), "setup")
			return isSetup || strings.HasPrefix(strings.ToUpper(module), protocol.String())
		}
		if protocol.Profile().Partial && slices.ContainsFunc(procedures, isOwn) {
			return protocol
		}
	}
	return builtInProtocolOf(procedures)
}

// builtInProtocolOf returns the protocol that has most of the procedures' IEs in the same messages.
func builtInProtocolOf(procedures []schema.Procedure) schema.Protocol {
	for _, f := range families {
		if f.protocol.Profile().Partial {
			continue
		}
		all := All(f.protocol)
		reference := all[len(all)-1]
		shared, total := 0, 0
		for _, p := range procedures {
			for kind, message := range p.Messages {
				theirs := reference.Message(p.Code, schema.MessageKind(kind))
				if theirs == nil {
					continue
				}
				known := ieIDs(theirs)
				for _, id := range ieIDs(message) {
					total++
					if slices.Contains(known, id) {
						shared++
					}
				}
			}
		}
		if 2*shared > total {
			return reference.Protocol()
		}
	}
	return schema.OtherProtocol
}

func ieIDs(message *schema.Type) []uint16 {
	var ids []uint16
	for i := range message.Len() {
		if set := message.Child(i); set.Kind() == schema.Container {
			for j := range set.Len() {
				ids = append(ids, set.Member(j).ID)
			}
		}
	}
	return ids
}
