/**
 * The one script. It takes a `Request` as JSON and gives a `Reply` (see wire.ts), and docs/redis.md describes its keys.
 *
 * A request states totals and sets entries by id, so stating something twice changes nothing. Numbers are stored with
 * `%.17g`, because Lua's own conversion keeps 14 digits. Every loop over a window is bounded, so that no call blocks
 * Redis for long.
 */

const prelude = `
local request = cjson.decode(ARGV[1])
local poolKey, rosterKey, recoveryKey, memberKey, coolKey = KEYS[1], KEYS[2], KEYS[3], KEYS[4], KEYS[5]
local me, lease, check = request.member, request.lease, request.check
local call = redis.call
local time = call('TIME')
local now = time[1] * 1000 + time[2] / 1000

local function exact(n) return string.format('%.17g', n) end
local function whole(n) return string.format('%.0f', math.ceil(n)) end
local function numbers(text)
  local list = {}
  for word in string.gmatch(text or '', '%S+') do list[#list + 1] = tonumber(word) end
  return unpack(list)
end
local function keep(key, ms)
  if call('PTTL', key) < ms then call('PEXPIRE', key, whole(ms)) end
end
-- A user who may not publish is still served, by the slow check.
local function publish(message) redis.pcall('PUBLISH', poolKey, message) end

-- A request that a client sends again gets the same reply, and one that was overtaken gets none.
local last = call('HMGET', memberKey, 'seq', 'reply')
local lastSeq = tonumber(last[1]) or 0
if request.seq == lastSeq then return last[2] end
if request.seq < lastSeq then return false end
`

const recovery = `
local fresh = call('EXISTS', poolKey) == 0
local lost = lastSeq < request.acked or (fresh and request.doubt)
-- Only members with something at stake listen, so a listener to a pool without keys is a sign of loss as well.
local suspect = fresh and (redis.pcall('PUBSUB', 'NUMSUB', poolKey)[2] or 0) > 0
if lost or suspect or request.peers then
  if call('HSETNX', recoveryKey, 'since', whole(now)) == 1 then call('PEXPIRE', recoveryKey, whole(lease)) end
  for _, peer in ipairs(request.peers or {}) do call('HSETNX', recoveryKey, 'member:' .. peer, 'awaited') end
end

local recovering = call('HGET', recoveryKey, 'since')
if recovering then
  call('HSET', recoveryKey, 'member:' .. me, (request.complete and not lost) and 'back' or 'awaited')
  local over = now >= recovering + request.grace
  for _, state in ipairs(call('HVALS', recoveryKey)) do over = over and state ~= 'awaited' end
  if over then
    call('DEL', recoveryKey)
    recovering = false
  else
    publish('recovery ' .. recovering)
  end
end
`

const counters = `
local page, slack, lateAt = 1000, 20, nil

local function before(a, b) return a.ticket < b.ticket or (a.ticket == b.ticket and a.member < b.member) end

local function load(counter)
  counter.key, counter.line, counter.others = KEYS[counter.at], {}, 0
  counter.total, counter.gapFrom, counter.gapUnits = 0, 0, 0
  if counter.per then counter.starts, counter.costs = KEYS[counter.at + 1], KEYS[counter.at + 2] end
  local fields = call('HGETALL', counter.key)
  for i = 1, #fields, 2 do
    local kind, member = string.match(fields[i], '^(%a+):(.+)$')
    if not kind then
      counter[fields[i]] = tonumber(fields[i + 1])
    else
      local deadline, amount, limit, step, ticket, claim = numbers(fields[i + 1])
      local place = { member = member, amount = amount, limit = limit, step = step, ticket = ticket, claim = claim }
      if deadline <= now then
        call('HDEL', counter.key, fields[i])
      elseif member == me then
        if kind == 'waits' then counter.old = place end
      else
        counter.lapse = math.min(counter.lapse or deadline, deadline)
        if kind == 'holds' then counter.others = counter.others + amount end
        if kind == 'waits' then
          place.deadline = deadline
          table.insert(counter.line, place)
        end
      end
    end
  end
  table.sort(counter.line, before)
  counter.ticket = counter.old and counter.old.ticket > 0 and counter.old.ticket
end

local function used(counter) return counter.per and counter.total or counter.others + counter.held end

-- When an even pace allows the next start. The gap is kept in units, so each member measures it by its own limit.
local function due(counter, step) return counter.gapFrom + counter.gapUnits * step end

-- Sets a window's entry. Without an age it is reserved: its task has not started. Amount 0 removes it.
local function put(counter, id, amount, age)
  local old = numbers(call('HGET', counter.costs, id))
  local start, change = now - (age or 0), amount - (old or 0)
  counter.total = counter.total + change
  if amount == 0 then
    call('ZREM', counter.starts, id)
    call('HDEL', counter.costs, id)
  else
    call('ZADD', counter.starts, exact(start), id)
    call('HSET', counter.costs, id, exact(amount) .. (age and '' or ' ' .. exact(now + lease)))
  end
  return old, start, change
end

local function trim(counter)
  local edge = now - counter.per
  local ids = call('ZRANGEBYSCORE', counter.starts, '-inf', exact(edge), 'LIMIT', 0, page)
  if #ids > 0 then
    local gone = {}
    for i, cost in ipairs(call('HMGET', counter.costs, unpack(ids))) do
      local amount, deadline = numbers(cost)
      if deadline and deadline > edge then
        call('ZADD', counter.starts, exact(math.min(now, deadline)), ids[i])
      else
        counter.total = counter.total - (amount or 0)
        gone[#gone + 1] = ids[i]
      end
    end
    if #gone > 0 then
      call('ZREM', counter.starts, unpack(gone))
      call('HDEL', counter.costs, unpack(gone))
    end
  end
  -- Also ends the drift of sums of fractions.
  if call('EXISTS', counter.starts) == 0 then counter.total = 0 end
end

-- What those before a place are waiting for. Room above a member's own limit is not kept for it.
local function ahead(counter, place)
  local sum = 0
  if place.amount == 0 then return sum end
  for _, other in ipairs(counter.line) do
    if not before(other, place) then break end
    if other.limit >= place.limit or used(counter) < other.limit then sum = sum + other.amount end
  end
  return sum
end

-- By how much a place is over its limit, and how long an even pace holds it back.
local function lack(counter, place)
  local queued = ahead(counter, place)
  local excess = used(counter) + queued + place.amount - place.limit * (1 + 1e-12)
  return excess, place.amount * place.step > 0 and due(counter, place.step) + queued * place.step - now or 0, queued
end

-- How long until a window has lost that much. It may say too little, and never too much.
local function timeToFree(counter, excess)
  if excess <= 0 then return 0 end
  local start = now
  for from = 0, page - 1, 20 do
    local entries = call('ZRANGE', counter.starts, from, from + 19, 'WITHSCORES')
    for i = 1, #entries, 2 do
      start = tonumber(entries[i + 1])
      excess = excess - (numbers(call('HGET', counter.costs, entries[i])) or 0)
      if excess <= 0 then return start + counter.per - now end
    end
    if #entries < 40 then return counter.per end
  end
  return start + counter.per - now
end

-- How long a place must wait at least, or nil if it has room.
local function delay(counter, place)
  local excess, pace, queued = lack(counter, place)
  if excess <= 0 and pace <= 0 then return nil end
  local wait = 0
  if excess > 0 and not counter.per then
    wait = check
  elseif excess > 0 then
    local rounds = place.amount > 0 and math.ceil((queued + place.amount) / place.limit) - 1 or 0
    wait = timeToFree(counter, excess - rounds * place.limit) + rounds * counter.per
  end
  return math.min(math.max(wait, pace), (counter.lapse or math.huge) - now)
end

local function writePlace(counter, place)
  local parts = { place.deadline, place.amount, place.limit, place.step, place.ticket, place.claim }
  for i, n in ipairs(parts) do parts[i] = exact(n) end
  call('HSET', counter.key, 'waits:' .. place.member, table.concat(parts, ' '))
end

-- Wakes each member once. When one has left the line, the times that a window gave to the others are too late, and
-- after a refund so is that of the first.
local function wakeLine(counter)
  local withdrawn = counter.per and counter.leave and counter.old and not counter.asked
  local full = -1
  for _, place in ipairs(counter.line) do
    if place.member ~= me and place.claim > 0 and place.limit > full then
      local excess, pace = lack(counter, place)
      if withdrawn or (counter.refunded and place == counter.line[1]) or (excess <= 0 and pace <= 0) then
        publish('wake ' .. place.member .. ' ' .. whole(place.claim))
        place.claim = 0
        writePlace(counter, place)
      else
        full = place.limit
      end
    end
  end
end

local function save(counter)
  if counter.place then
    writePlace(counter, counter.place)
    table.insert(counter.line, counter.place)
    table.sort(counter.line, before)
  elseif counter.old and (counter.leave or counter.asked) then
    call('HDEL', counter.key, 'waits:' .. me)
  end
  if counter.per then
    call('HSET', counter.key, 'total', exact(counter.total),
      'gapFrom', exact(counter.gapFrom), 'gapUnits', exact(counter.gapUnits))
    keep(counter.starts, counter.per + lease)
    keep(counter.costs, counter.per + lease)
  elseif counter.held > 0 then
    call('HSET', counter.key, 'holds:' .. me, exact(now + lease) .. ' ' .. exact(counter.held))
  else
    call('HDEL', counter.key, 'holds:' .. me)
  end
  wakeLine(counter)
  keep(counter.key, (counter.per or 0) + lease)
end
`

const claims = `
local function take(counter, claim, need)
  counter.asked, counter.ticket = true, nil
  if need.amount == 0 then return end
  if not counter.per then
    counter.held = counter.held + need.amount
    return
  end
  put(counter, me .. ':' .. whole(claim.id), need.amount)
  if need.step > 0 then
    -- Who waited for the pace may make up for a late timer, over several requests. Nobody saves up while idle.
    local dueAt = due(counter, need.step)
    local waited = counter.old and counter.old.step > 0 and counter.old.ticket < dueAt
      or now - (request.lateAt or 0) <= slack
    counter.gapFrom, counter.gapUnits = math.max(dueAt, waited and now - slack or now), need.amount
    lateAt = waited and due(counter, need.step) < now and now or nil
  end
end

-- Looks at the key's counters, or the pool's. If one lacks room, the claim joins the lines of those seen so far.
local function refusal(claim, ticket, keyed)
  local blocker, wait
  for _, need in ipairs(claim.needs) do
    local counter = request.counters[need.counter]
    need.member, need.ticket = me, ticket
    local ms = counter.keyed == keyed and delay(counter, need)
    -- A window says when to come back, so it is the better one to wait for.
    if ms and (not blocker or (counter.per and (not blocker.per or ms > wait))) then blocker, wait = counter, ms end
  end
  if not blocker then return nil end
  wait = math.min(wait, lease / 3)
  for _, need in ipairs(claim.needs) do
    local counter = request.counters[need.counter]
    if not counter.place and (counter == blocker or (need.amount > 0 and (counter.keyed or not keyed))) then
      need.deadline, need.claim = now + wait + 2 * check, counter == blocker and claim.id or 0
      counter.place, counter.asked = need, true
    end
  end
  return { keyed and 'key' or 'pool', 'quota', wait }
end

local function cooling(key, scope)
  local ms = call('PTTL', key)
  return ms > 0 and { scope, 'coolDown', ms } or nil
end

local function decide(claim)
  -- A member keeps its turn when another of its tasks comes to the front. One ticket for all lines rules out a circle.
  -- A nested task goes first, since those in line may be waiting for the room of its parent.
  local ticket = claim.nested and 0 or now
  for _, need in ipairs(claim.needs) do ticket = math.min(ticket, request.counters[need.counter].ticket or now) end
  local verdict = claim.cool and (cooling(KEYS[claim.cool], 'key') or refusal(claim, ticket, true))
    or refusal(claim, ticket, false)
  if verdict then return verdict end
  for _, need in ipairs(claim.needs) do take(request.counters[need.counter], claim, need) end
  return { 'granted' }
end
`

const main = `
for _, counter in ipairs(request.counters) do load(counter) end
for _, spend in ipairs(request.spends) do
  local counter, id = request.counters[spend.counter], me .. ':' .. spend.id
  local old, start, change = put(counter, id, spend.amount, spend.age)
  if old and spend.step > 0 then
    counter.gapUnits = counter.gapUnits + change
  elseif change * spend.step > 0 and start + change * spend.step > due(counter, spend.step) then
    counter.gapFrom, counter.gapUnits = start, change
  end
  counter.refunded = counter.refunded or change < 0
end
for _, counter in ipairs(request.counters) do
  if counter.per then trim(counter) end
end
for _, coolDown in ipairs(request.coolDowns) do
  if call('PTTL', KEYS[coolDown.at]) < coolDown.ms then call('SET', KEYS[coolDown.at], 1, 'PX', whole(coolDown.ms)) end
end

local verdicts, heldUp = {}, {}
local closed = #request.claims > 0 and (recovering and { 'pool', 'store', check / 5 } or cooling(coolKey, 'pool'))
for i, claim in ipairs(request.claims) do
  verdicts[i] = closed or (heldUp[claim.cool or 0] and { 'skipped' }) or decide(claim)
  if verdicts[i][1] == 'pool' and not claim.nested then break end
  if verdicts[i][1] == 'key' and not claim.nested then heldUp[claim.cool] = true end
end

local totals = {}
for i, counter in ipairs(request.counters) do
  save(counter)
  totals[i] = used(counter)
end

if request.leaving then
  call('ZREM', rosterKey, me)
elseif call('ZADD', rosterKey, whole(now + request.keep), me) == 1 then
  call('ZREMRANGEBYRANK', rosterKey, 0, -257)
end
keep(rosterKey, request.keep)
if fresh then call('SET', poolKey, 1) end
keep(poolKey, request.keep + check)
call('ZREMRANGEBYSCORE', rosterKey, '-inf', whole(now))

local reply = cjson.encode({
  verdicts = verdicts, totals = totals, peers = call('ZRANGE', rosterKey, 0, -1),
  channel = poolKey, fresh = fresh, lost = lost, recovery = recovering, lateAt = lateAt,
})
-- A loss is not recorded, so that it is found again if this reply does not arrive.
if not lost then
  call('HSET', memberKey, 'seq', whole(request.seq), 'reply', reply)
  call('PEXPIRE', memberKey, whole(request.keep))
end
return reply
`

export const script: string = prelude + recovery + counters + claims + main
