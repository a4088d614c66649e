local function area(r)
  return math.pi * (r ^ 2
end

if area(2) > 10 thne
  print("big")
end
