# Runs the programs of trace_ruby.py. Each probe decides at random what happens, and notes its site and the outcome.
require "json"

class Probes
  Failure = Class.new(StandardError)
  Label = Struct.new(:matches) { def ===(_subject) = matches }

  def initialize(seed)
    @random = Random.new(seed)
  end

  # Ruby has a bug by which an `ensure` that raises during a jump may run twice. Such a run is spoilt, and gives nil.
  def trace
    @steps = []
    @is_spoilt = false
    begin
      run
    rescue Failure, NoMatchingPatternError
      # The walk must then end at the exit.
    end
    @steps unless @is_spoilt
  end

  private

  def coin = @random.rand < 0.5

  def note(site, label = nil)
    @steps << [site, label]
  end

  def risk(site)
    return if @random.rand > 0.12

    note(site, "exception")
    raise Failure
  end

  def decide(site, yes, no)
    coin.tap { |outcome| note(site, outcome ? yes : no) }
  end

  def step(site, *)
    risk(site)
    note(site)
    [self, nil].sample(random: @random)
  end

  def check(site)
    risk(site)
    decide(site, "true", "false")
  end

  def label(site)
    risk(site)
    Label.new(decide(site, "match", "no_match"))
  end

  # A later label of the same arm, which is asked only if the first did not match.
  def relabel(site)
    @steps.pop
    label(site)
  end

  def kind(site) = decide(site, "match", "no_match") ? StandardError : Interrupt

  def error(site)
    note(site)
    Failure.new
  end

  def items(site, next_site)
    step(site)
    Enumerator.new { |items| items << 0 while decide(next_site, "item", "done") }
  end

  def twice(site, &block)
    step(site)
    2.times(&block)
  end

  # A later part of a statement that has its site already.
  public def more(_site) = coin
end

def traces_of(job)
  probes = Class.new(Probes) { class_eval(job["source"]) }.new(job["seed"])
  Array.new(job["runs"]) { probes.trace }
rescue Exception => error
  raise unless error.message.match?(/argument stack underflow|Stack consistency error/)
end

# Ruby crashes on a few nests of jumps and handlers, or fails to compile them. Such a program gets `null`.
results = JSON.parse($stdin.read).map do |job|
  reader, writer = IO.pipe
  child = fork do
    [$stdout, $stderr].each { |stream| stream.reopen(File::NULL) }
    writer.write(JSON.generate(traces_of(job)))
  end
  writer.close
  printed = reader.read
  reader.close
  _, status = Process.wait2(child)
  next if status.signaled?

  # Any other failure is made again here, where its message is seen.
  status.success? ? JSON.parse(printed) : traces_of(job)
end
puts JSON.generate(results)
