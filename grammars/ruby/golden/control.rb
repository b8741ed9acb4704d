def branches(order)
  return unless order
  if order.paid? then ship order
  elsif order.late? && !order.warned?
    warn order
  else
    order.wait
  end
end

def loops(queue, limit)
  count = 0
  while count < limit do
    count += 1
    next if queue.empty?
    redo unless queue.ready?
    break if queue.pop
  end
  begin
    count -= 1
  end until count.zero?
  for key, value in queue
    show key, value
  end
  count
end

def cases(size)
  label = case size
          when 0, nil then "none"
          when 1..9 then "few"
          end
  case
  when label then label
  else raise ArgumentError, "too many"
  end
end

def patterns(reply, wanted)
  reply => { status: }
  case reply
  in { items: [first, *rest] } if rest.empty? then first
  in Failure(^wanted) | nil then status
  in [Integer => code, *] then code
  end
end

def handlers(tries)
  connect
rescue Timeout::Error, IOError => error
  tries -= 1
  retry if tries > 0
  raise
rescue
  nil
else
  :connected
ensure
  log error
end

def blocks(rows)
  rows.each do |row|
    next if row.nil?
    break row if row.last?
    return row if row.open?
  end
  loop do
    rows.pop or break
  end
  nil
end

def lambdas(rows)
  check = ->(row) { return false unless row; true }
  rows.select(&check)
end

def fallbacks(path)
  text = File.read(path) rescue ""
  @cache ||= begin
    parse text if text
  end
end
