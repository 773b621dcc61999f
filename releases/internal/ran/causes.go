package ran

import (
	"strings"

	"github.com/sabpcompat/sabpcompat/core/schema"
)

// The causes of the two protocols. A version has the first so many of those that were added.

//nolint:misspell // as published
const (
	s1RadioCauses = `unspecified tx2relocoverall-expiry successful-handover release-due-to-eutran-generated-reason
		handover-cancelled partial-handover ho-failure-in-target-EPC-eNB-or-target-system
		ho-target-not-allowed tS1relocoverall-expiry tS1relocprep-expiry cell-not-available unknown-targetID
		no-radio-resources-available-in-target-cell unknown-mme-ue-s1ap-id unknown-enb-ue-s1ap-id
		unknown-pair-ue-s1ap-id handover-desirable-for-radio-reason time-critical-handover
		resource-optimisation-handover reduce-load-in-serving-cell user-inactivity
		radio-connection-with-ue-lost load-balancing-tau-required cs-fallback-triggered
		ue-not-available-for-ps-service radio-resources-not-available failure-in-radio-interface-procedure
		invalid-qos-combination interrat-redirection interaction-with-other-procedure unknown-E-RAB-ID
		multiple-E-RAB-ID-instances encryption-and-or-integrity-protection-algorithms-not-supported
		s1-intra-system-handover-triggered s1-inter-system-handover-triggered x2-handover-triggered`
	s1AddedRadioCauses = `redirection-towards-1xRTT not-supported-QCI-value invalid-CSG-Id release-due-to-pre-emption
		n26-interface-not-available insufficient-ue-capabilities maximum-bearer-pre-emption-rate-exceeded
		up-integrity-protection-not-possible`
	s1AddedNASCauses = "csg-subscription-expiry uE-not-in-PLMN-serving-area"

	ngRadioCauses1500 = `unspecified txnrelocoverall-expiry successful-handover release-due-to-ngran-generated-reason
		release-due-to-5gc-generated-reason handover-cancelled partial-handover
		ho-failure-in-target-5GC-ngran-node-or-target-system ho-target-not-allowed tngrelocoverall-expiry
		tngrelocprep-expiry cell-not-available unknown-targetID no-radio-resources-available-in-target-cell
		unknown-local-UE-NGAP-ID inconsistent-remote-UE-NGAP-ID handover-desirable-for-radio-reason
		time-critical-handover resource-optimisation-handover reduce-load-in-serving-cell user-inactivity
		radio-connection-with-ue-lost load-balancing-tau-required radio-resources-not-available
		invalid-qos-combination failure-in-radio-interface-procedure interaction-with-other-procedure
		unknown-PDU-session-ID unkown-qos-flow-ID multiple-PDU-session-ID-instances
		multiple-qos-flow-ID-instances encryption-and-or-integrity-protection-algorithms-not-supported
		ng-intra-system-handover-triggered ng-inter-system-handover-triggered xn-handover-triggered
		not-supported-5QI-value ue-context-transfer ims-voice-eps-fallback-or-rat-fallback-triggered
		up-integrity-protection-not-possible up-confidentiality-protection-not-possible slice-not-supported
		ue-in-rrc-inactive-state-not-reachable`
	ngRadioCauses1510 = ngRadioCauses1500 + ` redirection resources-not-available-for-the-slice
		ue-max-integrity-protected-data-rate-reason release-due-to-cn-detected-mobility`
	ngAddedRadioCauses = `n26-interface-not-available release-due-to-pre-emption
		multiple-location-reporting-reference-ID-instances rsn-not-available-for-the-up npn-access-denied
		cag-only-access-denied insufficient-ue-capabilities redcap-ue-not-supported unknown-MBS-Session-ID
		indicated-MBS-session-area-information-not-served-by-the-gNB inconsistent-slice-info-for-the-session
		misaligned-association-for-multicast-unicast eredcap-ue-not-supported two-rx-xr-ue-not-supported
		aerial-ue-flight-information-reporting-initiation-failure unknown-RAN-AIoT-Device-NGAP-ID
		requested-AIoT-service-area-information-not-served-by-the-gNB unknown-AIoT-session
		aiot-device-not-reachable multiple-AIoT-session-ID-instances`
	ngAddedNASCauses = "uE-not-in-PLMN-serving-area mobile-IAB-not-authorized iAB-not-authorized no-aiot-NAS-response"
)

func first(n int, names string) string { return strings.Join(strings.Fields(names)[:n], " ") }

func s1RadioCause(added int) *schema.Type {
	return enumerated(s1RadioCauses, first(added, s1AddedRadioCauses)).Named("CauseRadioNetwork")
}

func s1NASCause(added int) *schema.Type {
	return enumerated("normal-release authentication-failure detach unspecified", first(added, s1AddedNASCauses)).Named("CauseNas")
}

func s1MiscCause() *schema.Type {
	return enumerated(`control-processing-overload not-enough-user-plane-processing-resources hardware-failure
		om-intervention unspecified unknown-PLMN`, "").Named("CauseMisc")
}

// ngRadioCause returns the type from 15.2.0 on, which took one cause out of the middle.
func ngRadioCause(added int) *schema.Type {
	root := strings.Replace(ngRadioCauses1510, "load-balancing-tau-required", "", 1)
	return enumerated(root, first(added, ngAddedRadioCauses)).Named("CauseRadioNetwork")
}

func ngNASCause(added int) *schema.Type {
	return enumerated("normal-release authentication-failure deregister unspecified", first(added, ngAddedNASCauses)).Named("CauseNas")
}

func ngMiscCause() *schema.Type {
	return enumerated(`control-processing-overload not-enough-user-plane-processing-resources hardware-failure
		om-intervention unknown-PLMN unspecified`, "").Named("CauseMisc")
}
