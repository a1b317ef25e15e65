spec: total(n,n*n).
