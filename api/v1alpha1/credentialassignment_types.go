package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// AppliedFixesAnnotation on an assignment lists, with commas, the fixes that
// were applied to it. It keeps an approval from being used twice.
const AppliedFixesAnnotation = "access.plantward.dev/applied-fixes"

// CredentialAssignmentSpec says what a user holds.
type CredentialAssignmentSpec struct {
	// Description is free text for people. It changes no result.
	// +kubebuilder:validation:MaxLength=4096
	// +optional
	Description string `json:"description,omitempty"`

	// User is the name of a PolicyUser.
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$`
	User string `json:"user"`

	// Credentials are names only: Plantward stores no secret.
	// +kubebuilder:validation:items:MaxLength=63
	// +kubebuilder:validation:items:Pattern=`^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$`
	// +optional
	Credentials []string `json:"credentials,omitempty"`
}

// CredentialAssignment records credentials that a user holds. A user with several holds their union.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=passign,categories=plantward
// +kubebuilder:validation:XValidation:rule="self.metadata.name.size() <= 63",message="metadata.name may have at most 63 characters"
// +kubebuilder:selectablefield:JSONPath=`.spec.user`
// +kubebuilder:printcolumn:name="User",type=string,JSONPath=`.spec.user`
// +kubebuilder:printcolumn:name="Credentials",type=string,JSONPath=`.spec.credentials`,priority=1
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Compliant",type=string,JSONPath=`.status.conditions[?(@.type=="Compliant")].status`
// +kubebuilder:printcolumn:name="Status",type=string,JSONPath=`.status.conditions[?(@.type=="Compliant")].message`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type CredentialAssignment struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	Spec CredentialAssignmentSpec `json:"spec"`

	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status Status `json:"status,omitzero"`
}

// CommonStatus implements Object.
func (o *CredentialAssignment) CommonStatus() *Status { return &o.Status }

// CredentialAssignmentList is a list of CredentialAssignment objects.
//
// +kubebuilder:object:root=true
type CredentialAssignmentList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []CredentialAssignment `json:"items"`
}
