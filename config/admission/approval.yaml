# Who may decide a CredentialFix. That the rest of its spec is immutable, and the
# decision made once, is in the CRD.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: plantward-approval
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - apiGroups: [access.plantward.dev]
        apiVersions: ["*"]
        operations: [CREATE, UPDATE]
        resources: [credentialfixes]
  variables:
    - name: decision
      expression: "object.spec.?decision.orValue('Pending')"
    - name: signature
      expression: "object.spec.?decidedBy.orValue('')"
    - name: decides
      expression: >-
        oldObject == null
        ? variables.decision != 'Pending' || variables.signature != ''
        : variables.decision != oldObject.spec.?decision.orValue('Pending') ||
        variables.signature != oldObject.spec.?decidedBy.orValue('')
    - name: fix
      expression: >-
        authorizer.group('access.plantward.dev').resource('credentialfixes')
        .namespace(request.namespace).name(object.metadata.name)
  validations:
    - expression: "!variables.decides || variables.fix.check('approve').allowed()"
      reason: Forbidden
      message: deciding a CredentialFix needs the RBAC verb approve on credentialfixes
    - expression: "!variables.decides || (variables.decision == 'Pending') == (variables.signature == '')"
      reason: Forbidden
      message: spec.decision and spec.decidedBy are set together; `plantward approve` and `plantward reject` do that
    - expression: >-
        !variables.decides || variables.signature == '' || variables.signature == request.userInfo.username ||
        variables.fix.check('approve-for').allowed()
      reason: Forbidden
      messageExpression: "'spec.decidedBy must be your own name, ' + request.userInfo.username + '; another needs the RBAC verb approve-for'"
    # The garbage collector deletes a fix whose owner is gone.
    - expression: >-
        !has(object.metadata.ownerReferences) ||
        oldObject != null && has(oldObject.metadata.ownerReferences) &&
        object.metadata.ownerReferences == oldObject.metadata.ownerReferences ||
        variables.fix.check('delete').allowed()
      reason: Forbidden
      message: giving a CredentialFix an owner needs the RBAC verb delete on credentialfixes
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: plantward-approval
spec:
  policyName: plantward-approval
  validationActions: [Deny]
