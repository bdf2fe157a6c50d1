repo:
  namespace: penstock
  api: v2.0
