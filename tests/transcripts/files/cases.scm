'(Kept folded)
