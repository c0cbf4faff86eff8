apiVersion: v1
kind: ServiceAccount
metadata:
  name: plantward-controller
  namespace: plantward-system
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: plantward-controller
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: plantward-controller
subjects:
  - kind: ServiceAccount
    name: plantward-controller
    namespace: plantward-system
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: plantward-leader-election
  namespace: plantward-system
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [get, create, update]
  - apiGroups: [""]
    resources: [events]
    verbs: [create, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: plantward-leader-election
  namespace: plantward-system
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: plantward-leader-election
subjects:
  - kind: ServiceAccount
    name: plantward-controller
    namespace: plantward-system
